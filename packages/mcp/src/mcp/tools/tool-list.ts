import type { ListToolsResult, Tool } from '@modelcontextprotocol/server';
import type { ActionEntry } from '@tesseron/core/internal';
import type { Pairing } from '../../pairing/pairing.js';
import { toBasicSchema } from '../../schemas/basic-schema.js';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import { type ListEntry, ListPages } from '../list-pages.js';
import type { ListedApps } from '../listed-apps.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { boundedDescription } from '../message-size.js';
import type { NameTable } from '../name-table.js';
import { withResultFields } from './built-in/action-descriptions.js';
import { CLAIM, READ } from './built-in/definitions.js';
import type { FollowUps } from './follow-ups.js';
import type { CallTarget } from './tool-results.js';

const lastUse = ({ pairing }: CallTarget): number =>
  pairing.trust?.usedAt ?? Number.MAX_SAFE_INTEGER;

/** Answers `tools/list`: the built-in tools, and one for each action. */
export class ToolList {
  readonly #pages: ListPages<Tool>;

  constructor(
    private readonly builtIns: readonly Tool[],
    private readonly apps: ListedApps,
    private readonly names: NameTable,
    private readonly schemas: ListedSchemas,
    private readonly followUps: Pick<FollowUps, 'any'>,
    private readonly settings: Settings,
  ) {
    this.#pages = new ListPages(settings);
  }

  page(cursor: string | undefined, client: McpClient): ListToolsResult {
    const { builtIns, actions } = this.#listed(client);
    const entries: ListEntry<Tool>[] = [
      ...builtIns.map((tool) => ({ key: tool.name, toItem: () => this.#toBuiltIn(tool) })),
      ...actions.map(({ pairing, action }) => ({
        key: this.names.shownName(pairing, action.name),
        toItem: () => this.#toTool(pairing, action, client),
      })),
    ];
    const { items, more } = this.#pages.page(entries, cursor);
    return { tools: items, ...more };
  }

  /** The actions that this client is shown as tools. */
  actionsFor(client: McpClient): ReadonlySet<ActionEntry> {
    return new Set(this.#listed(client).actions.map(({ action }) => action));
  }

  hasGenericTools(client: McpClient): boolean {
    return this.#listed(client).builtIns === this.builtIns;
  }

  #listed(client: McpClient): { builtIns: readonly Tool[]; actions: CallTarget[] } {
    const { maxTools } = client.limits;
    const apps = this.apps.showsActions ? this.apps.shownTo(client) : [];
    const actions = apps.flatMap((pairing) =>
      pairing.manifest.all('actions').map((action) => ({ pairing, action })),
    );
    // A model can call only what is listed, so `dynamic` lists what a result or the limit calls for.
    const fewest = this.builtIns.filter(
      (tool) => tool === CLAIM || (tool === READ && this.followUps.any),
    );
    const isFew =
      this.settings.toolSurface === 'dynamic' && fewest.length + actions.length <= maxTools;
    const builtIns = isFew ? fewest : this.builtIns;
    const room = Math.max(0, maxTools - builtIns.length);
    // Remembered apps that are closed must not crowd out the one in use.
    if (actions.length > room) actions.sort((one, other) => lastUse(other) - lastUse(one));
    return { builtIns, actions: actions.slice(0, room) };
  }

  #toBuiltIn(tool: Tool): Tool {
    if (this.settings.schemas !== 'basic') return tool;
    return { ...tool, inputSchema: toBasicSchema(tool.inputSchema) as Tool['inputSchema'] };
  }

  #toTool(pairing: Pairing, action: ActionEntry, client: McpClient): Tool {
    const { title, readOnly, destructive, untrustedContent, requiresConfirmation } =
      action.annotations ?? {};
    // With one, a result would have to carry its whole structure, which known agents cut.
    const outputSchema = !client.known && this.schemas.output(pairing, action);
    const annotations = {
      ...(readOnly !== undefined && { readOnlyHint: readOnly }),
      ...(destructive !== undefined && { destructiveHint: destructive }),
      ...(untrustedContent !== undefined && { untrustedContentHint: untrustedContent }),
    };
    const _meta = {
      ...(requiresConfirmation && { 'tesseron/requiresConfirmation': true }),
      // The official client library drops annotations that it does not know.
      ...(untrustedContent && { 'tesseron/untrustedContent': true }),
    };
    // Some model APIs refuse a tool with no description.
    const description =
      boundedDescription(action.description, this.settings) ||
      `${action.name} in ${pairing.app.name}`;
    return {
      name: this.names.shownName(pairing, action.name),
      ...(title && { title }),
      description: withResultFields(description, action, client),
      inputSchema: this.schemas.ofAction(pairing, action, client).schema as Tool['inputSchema'],
      ...(outputSchema && { outputSchema }),
      ...(Object.keys(annotations).length > 0 && { annotations }),
      ...(Object.keys(_meta).length > 0 && { _meta }),
    };
  }
}
