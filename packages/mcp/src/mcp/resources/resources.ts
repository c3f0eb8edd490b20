import {
  type ListResourcesResult,
  type ListResourceTemplatesResult,
  type ReadResourceResult,
  ResourceNotFoundError,
} from '@modelcontextprotocol/server';
import { invalidParams } from '@tesseron/core/internal';
import type { Hub } from '../../agent-state.js';
import type { Watch } from '../../pairing/subscriptions.js';
import { listsClaimedApps } from '../listed-apps.js';
import { assertFits, boundedDescription, pageOfList } from '../message-size.js';
import type { Subscriber } from '../notifications/subscribers.js';
import { toProtocolError } from '../protocol-errors.js';
import type { Era } from '../request.js';
import { resourceContents } from './resource-contents.js';
import type { Located } from './uri-table.js';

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

function listed(era: Era, hub: Hub): Listed[] {
  const ofApps = hub.listedApps(era).flatMap((pairing) =>
    pairing.manifest.all('resources').map(({ name, description, mimeType }): Listed => {
      const { uri, template } = hub.uris.addressOf(pairing, name);
      const details = { name, description: boundedDescription(description, hub.settings) };
      return {
        uri,
        isTemplate: !!template,
        details: { ...details, ...(mimeType && { mimeType }) },
      };
    }),
  );
  return listsClaimedApps(era, hub.settings) ? ofApps : [ANY_RESOURCE, ...ofApps];
}

export function listResources(cursor: string | undefined, era: Era, hub: Hub): ListResourcesResult {
  const fixed = listed(era, hub).filter(({ isTemplate }) => !isTemplate);
  const page = pageOfList(fixed, ({ uri, details }) => ({ uri, ...details }), cursor, hub.settings);
  return { resources: page.items, ...page.more };
}

export function listTemplates(
  cursor: string | undefined,
  era: Era,
  hub: Hub,
): ListResourceTemplatesResult {
  const templates = listed(era, hub).filter(({ isTemplate }) => isTemplate);
  const page = pageOfList(
    templates,
    ({ uri, details }) => ({ uriTemplate: uri, ...details }),
    cursor,
    hub.settings,
  );
  return { resourceTemplates: page.items, ...page.more };
}

function locate(uri: string, hub: Hub): Located {
  const located = hub.uris.locate(uri);
  if (located) return located;
  throw new ResourceNotFoundError(
    uri.slice(0, 2048),
    'No paired app has a resource at that URI. tesseron__list_actions shows those that exist.',
  );
}

export async function readResource(
  uri: string,
  signal: AbortSignal,
  hub: Hub,
): Promise<ReadResourceResult> {
  const located = locate(uri, hub);
  try {
    const contents = resourceContents(await hub.reads.now(located, signal), located, uri);
    const what = 'The resource, whose text tesseron__read_resource can give in pages,';
    return assertFits({ contents: [contents] }, what, hub.settings);
  } catch (error) {
    throw toProtocolError(error);
  }
}

/** One older client's subscriptions. Subscribing again changes nothing. */
export class SessionSubscriptions {
  readonly #watches = new Map<string, Watch>();
  readonly #subscriber: Subscriber;
  readonly #hub: Hub;

  constructor(subscriber: Subscriber, hub: Hub) {
    this.#subscriber = subscriber;
    this.#hub = hub;
  }

  async subscribe(uri: string): Promise<void> {
    const { pairing, name } = locate(uri, this.#hub);
    try {
      if (!pairing.manifest.get('resources', name)?.subscribable) {
        throw invalidParams(
          `"${name}" sends no updates. Use tesseron__read_resource with wait_ms.`,
        );
      }
      const watch = this.#watches.get(uri) ?? this.#hub.watches.add(uri, this.#subscriber);
      this.#watches.set(uri, watch);
      await watch.ready;
    } catch (error) {
      this.unsubscribe(uri);
      throw toProtocolError(error);
    }
  }

  unsubscribe(uri: string): void {
    this.#watches.get(uri)?.stop();
    this.#watches.delete(uri);
  }

  clear(): void {
    for (const uri of this.#watches.keys()) this.unsubscribe(uri);
  }
}
