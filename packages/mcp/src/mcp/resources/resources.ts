import {
  type ListResourcesResult,
  type ListResourceTemplatesResult,
  type ReadResourceResult,
  ResourceNotFoundError,
} from '@modelcontextprotocol/server';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import type { ListedApps } from '../listed-apps.js';
import { assertFits, boundedDescription, pageOfList } from '../message-size.js';
import { toProtocolError } from '../protocol-errors.js';
import type { McpRequest } from '../request.js';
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
  constructor(
    private readonly apps: ListedApps,
    private readonly uris: UriTable,
    private readonly reads: Reads,
    private readonly settings: Settings,
  ) {}

  list(cursor: string | undefined, client: McpClient): ListResourcesResult {
    const fixed = this.#listed(client).filter(({ isTemplate }) => !isTemplate);
    const page = pageOfList(
      fixed,
      ({ uri, details }) => ({ uri, ...details }),
      cursor,
      this.settings,
    );
    return { resources: page.items, ...page.more };
  }

  listTemplates(cursor: string | undefined, client: McpClient): ListResourceTemplatesResult {
    const templates = this.#listed(client).filter(({ isTemplate }) => isTemplate);
    const page = pageOfList(
      templates,
      ({ uri, details }) => ({ uriTemplate: uri, ...details }),
      cursor,
      this.settings,
    );
    return { resourceTemplates: page.items, ...page.more };
  }

  async read(uri: string, request: McpRequest): Promise<ReadResourceResult> {
    const located = this.locate(uri);
    try {
      const contents = resourceContents(await this.reads.now(located, request), located, uri);
      const what = 'The resource, whose text tesseron__read_resource can give in pages,';
      return assertFits({ contents: [contents] }, what, this.settings);
    } catch (error) {
      throw toProtocolError(error);
    }
  }

  locate(uri: string): Located {
    const located = this.uris.locate(uri);
    if (located) return located;
    throw new ResourceNotFoundError(
      uri.slice(0, 2048),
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
    return this.apps.showsClaimedApps(client) ? ofApps : [ANY_RESOURCE, ...ofApps];
  }
}
