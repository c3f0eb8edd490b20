import type { Pairing } from '../../../pairing/pairing.js';
import type { Settings } from '../../../settings/table.js';
import type { McpClient } from '../../clients/client.js';
import type { ListedApps } from '../../listed-apps.js';
import type { ListedSchemas } from '../../listed-schemas.js';
import type { NameTable } from '../../name-table.js';
import type { UriTable } from '../../resources/uri-table.js';

/** The names under which the agent sees each of an app's lists. */
export interface ShownNames {
  readonly actions: NameTable;
  readonly prompts: NameTable;
  readonly resources: UriTable;
}

/** All that a model needs to use an app, even in a client that never refreshes its tool list. */
export class AppSummaries {
  constructor(
    private readonly apps: ListedApps,
    private readonly names: ShownNames,
    private readonly schemas: ListedSchemas,
    private readonly settings: Settings,
  ) {}

  ofClaim(pairing: Pairing, client: McpClient): object {
    const usage =
      this.settings.toolSurface === 'dynamic'
        ? 'Paired. Each action is now a tool.'
        : 'Paired. An action that is not among your tools runs through tesseron__invoke_action.';
    return { ...this.of(pairing, client), usage };
  }

  of(pairing: Pairing, client: McpClient): object {
    const { app, handle, manifest } = pairing;
    const { apps, names, schemas } = this;
    const identity = {
      app_id: handle,
      name: app.name,
      description: app.description,
      origin: app.origin,
    };
    if (!pairing.isListed)
      return { ...identity, status: 'Not connected. Ask the user to open it.' };

    const hasTools = apps.showsActions && apps.mayShow(pairing, client);
    const prompts = manifest.all('prompts').map(({ name, description }) => ({
      name: names.prompts.shownName(pairing, name),
      description,
    }));
    return {
      ...identity,
      actions: manifest.all('actions').map((action) => ({
        name: action.name,
        tool: hasTools ? names.actions.shownName(pairing, action.name) : undefined,
        description: action.description,
        inputSchema: schemas.input(pairing, action).schema,
        annotations: action.annotations,
      })),
      resources: manifest.all('resources').map(({ name, description }) => {
        const { uri, template } = names.resources.addressOf(pairing, name);
        return { name, description, [template ? 'uriTemplate' : 'uri']: uri };
      }),
      prompts: prompts.length ? prompts : undefined,
    };
  }
}
