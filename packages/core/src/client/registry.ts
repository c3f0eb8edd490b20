import type { AppMetadata, PromptEntry } from '../protocol/wire.js';
import { Catalog } from './catalog.js';
import type { ConnectionPlan } from './connection.js';
import type { AskHandler } from './context-types.js';
import type { Middleware, PromptDefinition } from './definitions.js';
import { Emitter, Roster } from './emitter.js';
import type { Invocation } from './invocation.js';
import { toActionEntry, toPromptEntry, toResourceEntry } from './manifest.js';

export interface Asker {
  handler: AskHandler;
  always?: boolean;
}

/** Everything an app has declared. It outlives connections. */
export class Registry {
  readonly actions = new Catalog('action', toActionEntry);
  readonly resources = new Catalog('resource', toResourceEntry);
  readonly prompts = new Catalog<PromptDefinition, PromptEntry>('prompt', toPromptEntry);
  readonly catalogs = [this.actions, this.resources, this.prompts];
  readonly middleware = new Roster<Middleware>();
  /** The last one added is asked. */
  readonly askers = new Roster<Asker>();
  /** Fires as each call starts, whichever route it came by. */
  readonly invoked = new Emitter<Invocation>();
  /** Fires when `app` is set. */
  readonly named = new Emitter();
  declare app?: AppMetadata;
  /** What was dialled last, so that the connect control can dial it again after a disconnect. */
  declare lastPlan?: ConnectionPlan;
  /** The origin that the app declared. */
  origin = '';
  /** Counts calls of `connect()`, so that an adapter can tell its own from the app's. */
  dials = 0;
}
