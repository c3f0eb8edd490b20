import { resultOf, type Task } from '../helpers/task.js';
import type { CallableApp, Caller, Invocation } from '../invocation/invocation.js';
import { invoke } from '../invocation/invoke.js';
import type {
  ActionCancelParams,
  ActionInvokeParams,
  ActionResult,
  WelcomeResult,
} from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import type { CallCarrier } from './plan.js';
import { serveNavigation } from './serve-navigation.js';

/** Answers invokes and cancels. */
export function serveActions(
  peer: JsonRpcDispatcher,
  registry: CallableApp,
  running: Set<Task & { caller?: Caller }>,
  pairedWith: () => Pick<WelcomeResult, 'agent' | 'capabilities'>,
  carrier?: CallCarrier,
): void {
  const navigations = serveNavigation(peer, registry);

  const answer = async (invocation: Invocation): Promise<ActionResult> => {
    const { invocationId, followsNavigation } = invocation.caller;
    const result = { invocationId, ...(await resultOf(running, invocation)) };
    const { navigation } = invocation;
    if (!navigation || !followsNavigation) return result;
    navigations.set(invocationId, navigation);
    const { until, timeoutMs } = navigation;
    return {
      ...result,
      navigation: { until: typeof until === 'string' ? until : undefined, timeoutMs },
    };
  };

  peer.on(
    'actions/invoke',
    ({
      name,
      input,
      invocationId,
      client,
      agent,
      agentCapabilities,
      mustConfirm,
      followsNavigation,
      files,
      filePartBytes,
    }: ActionInvokeParams) => {
      // This view is about to be left. The gateway sends the call again, to the next one.
      const [deferredFor] = navigations.keys();
      if (deferredFor) return { invocationId, deferredFor };
      const invocation = invoke(registry, name, input, {
        invocationId,
        agent: agent ?? pairedWith().agent,
        capabilities: agentCapabilities ?? pairedWith().capabilities,
        route: client?.route,
        mustConfirm,
        followsNavigation,
        files,
        filePartBytes,
        peer,
      });
      return answer(invocation);
    },
  );

  peer.on('actions/await', ({ invocationId }: ActionCancelParams) => {
    const invocation = carrier?.take(invocationId);
    if (!invocation) return null;
    invocation.caller.peer = peer;
    return answer(invocation);
  });

  peer.onNotification('actions/cancel', ({ invocationId }: ActionCancelParams) => {
    navigations.delete(invocationId);
    for (const task of running) {
      if (task.caller && task.caller.invocationId === invocationId) task.abort();
    }
  });
}
