import { invalidParams } from '../protocol/errors.js';
import type { ActionCancelParams, ActionInvokeParams, WelcomeResult } from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { Invocation } from './invocation.js';
import type { Registry } from './registry.js';

/** Answers invokes and cancels. The returned function aborts whatever is running. */
export function serveActions(
  peer: JsonRpcDispatcher,
  registry: Registry,
  pairedWith: () => Pick<WelcomeResult, 'agent' | 'capabilities'>,
): (reason: Error) => void {
  const running = new Set<Invocation>();

  peer.on('actions/invoke', async (params?: ActionInvokeParams) => {
    if (typeof params?.name !== 'string') throw invalidParams('An invoke needs a name.');
    const { name, input, invocationId } = params;
    const { agent, capabilities } = pairedWith();
    const invocation = new Invocation(registry, registry.actions.require(name), input, {
      invocationId,
      agent: params.agent ?? agent,
      capabilities: params.agentCapabilities ?? capabilities,
      route: params.client?.route,
      peer,
    });
    running.add(invocation);
    try {
      return { invocationId, ...(await invocation.result) };
    } finally {
      running.delete(invocation);
      // What the handler registered goes out first, so the agent's next list is current.
      for (const catalog of registry.catalogs) catalog.flush();
    }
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
