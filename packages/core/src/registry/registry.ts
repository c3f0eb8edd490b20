import type { ConnectionPlan } from '../connection/connection.js';
import { Emitter, Roster } from '../helpers/emitter.js';
import type { Invocation } from '../invocation/invoke.js';
import type { ActionEntry, AppMetadata, PromptEntry, ResourceEntry } from '../protocol/wire.js';
import type { AskHandler } from './action-context.js';
import { type Catalog, createCatalog } from './catalog.js';
import type {
  ActionDefinition,
  Middleware,
  PromptDefinition,
  ResourceDefinition,
} from './definitions.js';
import { toActionEntry, toPromptEntry, toResourceEntry } from './manifest.js';

export interface Asker {
  handler: AskHandler;
  always?: boolean;
}

/** Everything an app has declared. It outlives connections. */
export interface Registry {
  app?: AppMetadata;
  /** Fires when `app` is set. */
  readonly named: Emitter;
  readonly actions: Catalog<ActionDefinition, ActionEntry>;
  readonly resources: Catalog<ResourceDefinition, ResourceEntry>;
  readonly prompts: Catalog<PromptDefinition, PromptEntry>;
  readonly middleware: Roster<Middleware>;
  /** The last one added is asked. */
  readonly askers: Roster<Asker>;
  /** Fires as each call starts, whichever route it came by. */
  readonly invoked: Emitter<Invocation>;
  /** What was dialled last, so that the connect control can dial it again after a disconnect. */
  lastPlan?: ConnectionPlan;
  /** Counts calls of `connect()`, so that an adapter can tell its own from the app's. */
  dials: number;
}

export function createRegistry(): Registry {
  return {
    actions: createCatalog('action', toActionEntry),
    resources: createCatalog('resource', toResourceEntry),
    prompts: createCatalog<PromptDefinition, PromptEntry>('prompt', toPromptEntry),
    middleware: new Roster(),
    askers: new Roster(),
    invoked: new Emitter(),
    named: new Emitter(),
    dials: 0,
  };
}
