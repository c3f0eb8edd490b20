import {
  type ListResourcesResult,
  type ListResourceTemplatesResult,
  type ReadResourceResult,
  ResourceNotFoundError,
} from '@modelcontextprotocol/server';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import { ListPages } from '../list-pages.js';
import type { ListedApps } from '../listed-apps.js';
import { boundedDescription, sendable } from '../message-size.js';
import type { McpRequest } from '../request.js';
import { MAX_SHOWN_URI, toResourceError } from './not-found.js';
import type { Reads } from './reads.js';
import { resourceContents } from './resource-contents.js';
import type { Located, UriTable } from './uri-table.js';

interface Listed {
  uri: string;
  isTemplate: boolean;
  details: { name: string; description?: string; mimeType?: string };
}

const ANY_RESOURCE: Listed = {
  uri: 'tesseron://{app_id}/{name}',
  isTemplate: true,
  details: { name: 'app-resource', description: 'A resource of a paired app' },
};

/** Lists and reads the resources of paired apps, by URI. */
export class Resources {
  readonly #fixedPages: ListPages<ListResourcesResult['resources'][number]>;
  readonly #templatePages: ListPages<ListResourceTemplatesResult['resourceTemplates'][number]>;

  constructor(
    private readonly apps: ListedApps,
    private readonly uris: UriTable,
    private readonly reads: Reads,
    private readonly settings: Settings,
  ) {
    this.#fixedPages = new ListPages(settings);
    this.#templatePages = new ListPages(settings);
  }

  list(cursor: string | undefined, client: McpClient): ListResourcesResult {
    const entries = this.#listed(client)
      .filter(({ isTemplate }) => !isTemplate)
      .map(({ uri, details }) => ({ key: uri, toItem: () => ({ uri, ...details }) }));
    const { items, more } = this.#fixedPages.page(entries, cursor);
    return { resources: items, ...more };
  }

  listTemplates(cursor: string | undefined, client: McpClient): ListResourceTemplatesResult {
    const entries = this.#listed(client)
      .filter(({ isTemplate }) => isTemplate)
      .map(({ uri, details }) => ({ key: uri, toItem: () => ({ uriTemplate: uri, ...details }) }));
    const { items, more } = this.#templatePages.page(entries, cursor);
    return { resourceTemplates: items, ...more };
  }

  async read(uri: string, request: McpRequest): Promise<ReadResourceResult> {
    const located = this.locate(uri);
    try {
      const contents = resourceContents(await this.reads.now(located, request), located, uri);
      const what = 'The resource, whose text tesseron__read_resource can give in pages,';
      return sendable({ contents: [contents] }, what, this.settings);
    } catch (error) {
      throw toResourceError(error, uri);
    }
  }

  locate(uri: string): Located {
    const located = this.uris.locate(uri);
    if (located) return located;
    throw new ResourceNotFoundError(
      uri.slice(0, MAX_SHOWN_URI),
      'No paired app has a resource at that URI. tesseron__list_actions shows those that exist.',
    );
  }

  #listed(client: McpClient): Listed[] {
    const ofApps = this.apps.shownTo(client).flatMap((pairing) =>
      pairing.manifest.all('resources').map(({ name, description, mimeType }): Listed => {
        const { uri, template } = this.uris.addressOf(pairing, name);
        const details = { name, description: boundedDescription(description, this.settings) };
        return {
          uri,
          isTemplate: !!template,
          details: { ...details, ...(mimeType && { mimeType }) },
        };
      }),
    );
    // No known agent lists resources again after a claim.
    return this.apps.showsClaimedApps(client) && !client.known ? ofApps : [ANY_RESOURCE, ...ofApps];
  }
}
