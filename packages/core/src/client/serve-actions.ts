import type { ActionCancelParams, ActionInvokeParams, WelcomeResult } from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { type Invocation, invoke } from './invocation.js';
import type { Registry } from './registry.js';

/** Answers invokes and cancels. The returned function aborts whatever is running. */
export function serveActions(
  peer: JsonRpcDispatcher,
  registry: Registry,
  pairedWith: () => Pick<WelcomeResult, 'agent' | 'capabilities'>,
): (reason: Error) => void {
  const running = new Set<Invocation>();

  peer.on('actions/invoke', async (params: ActionInvokeParams) => {
    const { name, input, invocationId } = params;
    const { agent, capabilities } = pairedWith();
    const invocation = invoke(registry, name, input, {
      invocationId,
      agent: params.agent ?? agent,
      capabilities: params.agentCapabilities ?? capabilities,
      route: params.client?.route,
      peer,
    });
    running.add(invocation);
    return { invocationId, ...(await invocation.result.finally(() => running.delete(invocation))) };
  });

  peer.onNotification('actions/cancel', ({ invocationId }: ActionCancelParams) => {
    for (const invocation of running) {
      if (invocation.caller.invocationId === invocationId) invocation.abort();
    }
  });

  return (reason) => {
    for (const invocation of running) invocation.abort(reason);
  };
}
