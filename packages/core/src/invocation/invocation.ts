import type { Emitter } from '../helpers/emitter.js';
import type { Task } from '../helpers/task.js';
import type {
  ActionResult,
  AgentCapabilities,
  AttachedFile,
  ProgressUpdate,
} from '../protocol/wire.js';
import type { InvokingAgent, Navigation } from '../registry/action-context.js';
import type { Registry } from '../registry/registry.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';

/** Who made a call, and the way back to them. */
export interface Caller {
  invocationId: string;
  agent: InvokingAgent;
  capabilities: AgentCapabilities;
  route?: string | undefined;
  mustConfirm?: boolean | undefined;
  /** The caller starts `Invocation.navigation` itself, once it has the result. */
  followsNavigation?: boolean | undefined;
  files?: AttachedFile[] | undefined;
  filePartBytes?: number | undefined;
  /** Absent on a route with no way back, such as WebMCP. */
  peer?: Pick<JsonRpcDispatcher, 'request' | 'notify'>;
}

/** A call that has started. */
export interface Invocation extends Task<ActionResult> {
  readonly caller: Caller;
  readonly name: string;
  readonly input: unknown;
  readonly progressed: Emitter<ProgressUpdate>;
  /** What the handler gave to `ctx.navigate`. */
  navigation?: Navigation;
}

/** What an app has declared, and the calls that are made to it. */
export interface CallableApp extends Registry {
  /** Fires as each call starts, whichever route it came by. */
  readonly invoked: Emitter<Invocation>;
}
