import type { ListToolsResult, Tool } from '@modelcontextprotocol/server';
import type { ActionEntry } from '@tesseron/core/internal';
import type { Pairing } from '../../pairing/pairing.js';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import { type ListEntry, ListPages } from '../list-pages.js';
import type { ListedApps } from '../listed-apps.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { boundedDescription } from '../message-size.js';
import type { NameTable } from '../name-table.js';
import { BUILT_IN_TOOLS, CLAIM, READ } from './built-in/definitions.js';
import type { LongResults } from './long-results.js';

/** Answers `tools/list`: the built-in tools, and one for each action. */
export class ToolList {
  readonly #pages: ListPages<Tool>;

  constructor(
    private readonly apps: ListedApps,
    private readonly names: NameTable,
    private readonly schemas: ListedSchemas,
    private readonly longResults: LongResults,
    private readonly settings: Settings,
  ) {
    this.#pages = new ListPages(settings);
  }

  page(cursor: string | undefined, client: McpClient): ListToolsResult {
    const apps = this.apps.showsActions ? this.apps.shownTo(client) : [];
    const entries: ListEntry<Tool>[] = [
      ...this.#builtIns().map((tool) => ({ key: tool.name, toItem: () => tool })),
      ...apps.flatMap((pairing) =>
        pairing.manifest.all('actions').map((action) => ({
          key: this.names.shownName(pairing, action.name),
          toItem: () => this.#toTool(pairing, action),
        })),
      ),
    ];
    const { items, more } = this.#pages.page(entries, cursor);
    return { tools: items, ...more };
  }

  #builtIns(): readonly Tool[] {
    if (this.settings.toolSurface !== 'dynamic') return BUILT_IN_TOOLS;
    // A model can call only what is listed, and a cut result tells it to call the read tool.
    return this.longResults.anyCut ? [CLAIM, READ] : [CLAIM];
  }

  #toTool(pairing: Pairing, action: ActionEntry): Tool {
    const { readOnly, destructive, requiresConfirmation } = action.annotations ?? {};
    const outputSchema = this.schemas.output(pairing, action);
    const annotations = {
      ...(readOnly !== undefined && { readOnlyHint: readOnly }),
      ...(destructive !== undefined && { destructiveHint: destructive }),
    };
    return {
      name: this.names.shownName(pairing, action.name),
      // Some model APIs refuse a tool with no description.
      description:
        boundedDescription(action.description, this.settings) ||
        `${action.name} in ${pairing.app.name}`,
      inputSchema: this.schemas.input(pairing, action).schema as Tool['inputSchema'],
      ...(outputSchema && { outputSchema }),
      ...(Object.keys(annotations).length > 0 && { annotations }),
      ...(requiresConfirmation && { _meta: { 'tesseron/requiresConfirmation': true } }),
    };
  }
}
