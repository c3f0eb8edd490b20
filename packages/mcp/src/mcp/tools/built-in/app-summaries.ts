import type { Manifest } from '@tesseron/core/internal';
import { clip } from '../../../helpers/clip.js';
import type { Pairing } from '../../../pairing/pairing.js';
import { viewOf } from '../../../pairing/view.js';
import type { Place } from '../../../protocol/app-sockets.js';
import type { McpClient } from '../../clients/client.js';
import type { ListedSchemas } from '../../listed-schemas.js';
import { bytesOf } from '../../message-size.js';
import type { NameTable } from '../../name-table.js';
import type { UriTable } from '../../resources/uri-table.js';
import type { ActionChanges } from '../action-changes.js';
import type { ToolList } from '../tool-list.js';
import { describeAction, namesWithin } from './action-descriptions.js';
import { INVOKE, LIST, QUERY, STEPS } from './definitions.js';
import { search } from './search.js';

/** The names under which the agent sees each of an app's lists. */
export interface ShownNames {
  readonly actions: NameTable;
  readonly prompts: NameTable;
  readonly resources: UriTable;
}

/** For known agents. Past this, an app's schemas are given on request. */
const MAX_WHOLE_BYTES = 12_000;
const MAX_NAME_BYTES = 2000;
const BRIEF_DESCRIPTION = 80;
const MAX_MATCHES = 5;

const FIND = `${LIST.name} with a query finds an action by name or purpose, and gives its schema.`;

function listsOf({ manifest }: Pairing): Manifest {
  return {
    actions: manifest.all('actions'),
    resources: manifest.all('resources'),
    prompts: manifest.all('prompts'),
  };
}

const notOpen = ({ address }: Place): string =>
  `Remembered, and not connected yet. A call waits for it.${address ? ` It is at ${address}` : ''}`;

const namesOf = (entries: { name: string }[]): string[] =>
  namesWithin(
    entries.map(({ name }) => name),
    MAX_NAME_BYTES,
  );

/** All that a model needs to use an app, even in a client that never refreshes its tool list. */
export class AppSummaries {
  constructor(
    private readonly toolList: ToolList,
    private readonly names: ShownNames,
    private readonly schemas: ListedSchemas,
    private readonly changes: ActionChanges,
  ) {}

  async ofClaim(pairing: Pairing, client: McpClient): Promise<object> {
    const identity = await identityOf(pairing, client);
    const lists = listsOf(pairing);
    const tools = this.toolList.actionsFor(client);
    this.changes.markTold(pairing, client);
    const usage = this.toolList.hasGenericTools(client)
      ? `Paired. An action that is not among your tools runs through ${INVOKE.name}, or if it is readOnly, ${QUERY.name}. ${STEPS.name} runs several in one call.`
      : 'Paired. Each action is now a tool.';
    const whole = this.#describe(pairing, lists, tools, client);
    if (!client.known || bytesOf(whole) <= MAX_WHOLE_BYTES) return { ...identity, ...whole, usage };
    return {
      ...identity,
      actionCount: lists.actions.length,
      actionNames: namesOf(lists.actions),
      resourceCount: lists.resources.length,
      resourceNames: namesOf(lists.resources),
      usage: this.toolList.hasGenericTools(client) ? `${usage} ${FIND}` : usage,
    };
  }

  async ofApps(
    pairings: Pairing[],
    client: McpClient,
    query: string | undefined,
  ): Promise<object[]> {
    const identities = await Promise.all(pairings.map((pairing) => identityOf(pairing, client)));
    const tools = this.toolList.actionsFor(client);
    return pairings.map((pairing, index) => ({
      ...identities[index],
      ...(pairing.trust && !pairing.connection && { status: notOpen(pairing.trust) }),
      ...(pairing.isListed
        ? this.#offer(pairing, client, tools, query)
        : { status: 'Not connected. Ask the user to open it.' }),
    }));
  }

  #offer(pairing: Pairing, client: McpClient, tools: Tools, query: string | undefined): object {
    const lists = listsOf(pairing);
    if (query) {
      const found = search(lists.actions, query);
      const best = {
        actions: found.slice(0, MAX_MATCHES),
        resources: search(lists.resources, query).slice(0, MAX_MATCHES),
        prompts: search(lists.prompts, query).slice(0, MAX_MATCHES),
      };
      const others = found.length > MAX_MATCHES && {
        otherMatches: namesOf(found.slice(MAX_MATCHES)),
      };
      const none = !found.length && {
        usage: 'No action has those words. Try others, or no query.',
      };
      return { ...this.#describe(pairing, best, tools, client), ...others, ...none };
    }
    this.changes.markTold(pairing, client);
    const whole = this.#describe(pairing, lists, tools, client);
    if (!client.known || bytesOf(whole) <= MAX_WHOLE_BYTES) return whole;
    const actions = lists.actions.map(({ name, description }) => ({
      name,
      description: clip(description, BRIEF_DESCRIPTION),
    }));
    return { usage: FIND, ...whole, actions };
  }

  #describe(
    pairing: Pairing,
    { actions, resources, prompts }: Manifest,
    tools: Tools,
    client: McpClient,
  ): object {
    const { names, schemas } = this;
    return {
      actions: actions.map((action) => {
        const tool = tools.has(action) ? names.actions.shownName(pairing, action.name) : undefined;
        return describeAction(action, schemas.ofAction(pairing, action, client), client, tool);
      }),
      resources: resources.map(({ name, description }) => {
        const { uri, template } = names.resources.addressOf(pairing, name);
        return { name, description, [template ? 'uriTemplate' : 'uri']: uri };
      }),
      prompts: prompts.length
        ? prompts.map(({ name, description }) => ({
            name: names.prompts.shownName(pairing, name),
            description,
          }))
        : undefined,
    };
  }
}

type Tools = ReturnType<ToolList['actionsFor']>;

async function identityOf(pairing: Pairing, { known }: McpClient): Promise<object> {
  const { name, description, origin } = pairing.app;
  const shown = known && description ? clip(description, 1000) : description;
  return { app_id: pairing.handle, name, description: shown, origin, ...(await viewOf(pairing)) };
}
