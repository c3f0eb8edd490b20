import { resultOf, type Task } from '../helpers/task.js';
import type { CallableApp, Caller } from '../invocation/invocation.js';
import { invoke } from '../invocation/invoke.js';
import type { ActionCancelParams, ActionInvokeParams, WelcomeResult } from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';

/** Answers invokes and cancels. */
export function serveActions(
  peer: JsonRpcDispatcher,
  registry: CallableApp,
  running: Set<Task & { caller?: Caller }>,
  pairedWith: () => Pick<WelcomeResult, 'agent' | 'capabilities'>,
): void {
  peer.on(
    'actions/invoke',
    async ({
      name,
      input,
      invocationId,
      client,
      agent,
      agentCapabilities,
      mustConfirm,
    }: ActionInvokeParams) => {
      const invocation = invoke(registry, name, input, {
        invocationId,
        agent: agent ?? pairedWith().agent,
        capabilities: agentCapabilities ?? pairedWith().capabilities,
        route: client?.route,
        mustConfirm,
        peer,
      });
      return { invocationId, ...(await resultOf(running, invocation)) };
    },
  );

  peer.onNotification('actions/cancel', ({ invocationId }: ActionCancelParams) => {
    for (const task of running) {
      if (task.caller && task.caller.invocationId === invocationId) task.abort();
    }
  });
}
