import { Emitter, RemovableList } from '../helpers/emitter.js';
import type { ActionEntry, AppMetadata, PromptEntry, ResourceEntry } from '../protocol/wire.js';
import { JsonSchemas } from '../schema/json-schema.js';
import type { AskHandler, FilePicker } from './action-context.js';
import { type Catalog, createCatalog } from './catalog.js';
import type {
  ActionDefinition,
  Middleware,
  PromptDefinition,
  ResourceDefinition,
} from './definitions.js';
import { toActionEntry, toPromptEntry, toResourceEntry } from './manifest.js';

export interface AskOptions {
  /** Ask in the app even when the agent's client could. */
  always?: boolean;
  /** Lets the person choose a file that an action takes. */
  pickFile?: FilePicker;
}

export interface Asker extends AskOptions {
  handler: AskHandler;
}

/** Everything an app has declared. It outlives connections. */
export interface Registry {
  app?: AppMetadata;
  /** Fires when `app` is set. */
  readonly named: Emitter;
  readonly actions: Catalog<ActionDefinition, ActionEntry>;
  readonly resources: Catalog<ResourceDefinition, ResourceEntry>;
  readonly prompts: Catalog<PromptDefinition, PromptEntry>;
  readonly schemas: JsonSchemas;
  readonly middleware: RemovableList<Middleware>;
  /** The last one added is asked. */
  readonly askers: RemovableList<Asker>;
}

export function createRegistry(): Registry {
  const schemas = new JsonSchemas(() => {
    for (const catalog of Object.values(catalogs)) catalog.refresh();
  });
  const { derive } = schemas;
  const catalogs = {
    actions: createCatalog('action', (action: ActionDefinition) => toActionEntry(action, derive)),
    resources: createCatalog('resource', (resource: ResourceDefinition) =>
      toResourceEntry(resource, derive),
    ),
    prompts: createCatalog('prompt', (prompt: PromptDefinition) => toPromptEntry(prompt, derive)),
  };
  return {
    ...catalogs,
    schemas,
    middleware: new RemovableList(),
    askers: new RemovableList(),
    named: new Emitter(),
  };
}
