import type { Hub } from '../../agent-state.js';
import type { Pairing } from '../../pairing/pairing.js';
import { listedApps } from '../listed-apps.js';
import type { Era } from '../request.js';

/** All that a model needs to use an app, even in a client that never refreshes its tool list. */
export function summarizeApp(pairing: Pairing, era: Era, hub: Hub): object {
  const { app, handle, manifest } = pairing;
  const { settings } = hub;
  const identity = {
    app_id: handle,
    name: app.name,
    description: app.description,
    origin: app.origin,
  };
  if (!pairing.isListed) return { ...identity, status: 'Not connected. Ask the user to open it.' };

  const isListed = listedApps([pairing], era, settings).length > 0;
  const hasTools = isListed && settings.toolSurface !== 'meta';
  const prompts = manifest.all('prompts').map(({ name, description }) => ({
    name: hub.prompts.shownName(pairing, name),
    description,
  }));
  return {
    ...identity,
    actions: manifest.all('actions').map((action) => ({
      name: action.name,
      tool: hasTools ? hub.tools.shownName(pairing, action.name) : undefined,
      description: action.description,
      inputSchema: hub.schemas.input(pairing, action).schema,
      annotations: action.annotations,
    })),
    resources: manifest.all('resources').map(({ name, description }) => {
      const { uri, template } = hub.uris.addressOf(pairing, name);
      return { name, description, [template ? 'uriTemplate' : 'uri']: uri };
    }),
    prompts: prompts.length ? prompts : undefined,
  };
}
