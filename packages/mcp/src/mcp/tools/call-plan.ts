import type { CallListener, RequestPlan } from '../../pairing/app-request.js';
import { notReadOnly } from '../../pairing/failures.js';
import { isSameProfile } from '../../protocol/app-sockets.js';
import type { McpClient } from '../clients/client.js';
import type { CallFiles } from '../files/call-files.js';
import type { CallTarget } from './tool-results.js';

export interface RunTarget extends CallTarget {
  isStep?: boolean;
}

/**
 * Approval of a generic tool covers every action, whatever its annotations. For an unknown client,
 * `tesseron__invoke_action` stays as it was released.
 */
const hidesAnnotations = ({ isOwnTool, isStep }: RunTarget, { known }: McpClient): boolean =>
  !!isStep || (!!known && !isOwnTool);

/** An app whose SDK knows `mustConfirm` asks for itself, in its page if need be. */
export function needsGatewayConfirmation(target: RunTarget, client: McpClient): boolean {
  const { action, pairing } = target;
  return (
    !!action.annotations?.requiresConfirmation &&
    hidesAnnotations(target, client) &&
    !pairing.extensions.includes('confirm')
  );
}

export function assertMayRun({ action, mustBeReadOnly }: RunTarget): void {
  if (mustBeReadOnly && !action.annotations?.readOnly) throw notReadOnly(action.name);
}

/** What is sent to the app for one call. */
export function planOf(
  target: RunTarget,
  input: unknown,
  client: McpClient,
  listener: CallListener,
  files: CallFiles,
): RequestPlan {
  const { pairing, action, mustBeReadOnly } = target;
  const { name } = action;
  const { agent, capabilities: agentCapabilities } = client.profile;
  const params = {
    name,
    input,
    // Over HTTP, clients that share a token share the pairing, and the app knows only the claimant.
    ...(!isSameProfile(client.profile, pairing.claimedBy) && { agent, agentCapabilities }),
    ...(hidesAnnotations(target, client) && { mustConfirm: true }),
    ...(pairing.extensions.includes('files') && {
      files: files.attached,
      filePartBytes: files.partBytes,
    }),
  };
  return {
    list: 'actions',
    name,
    method: 'actions/invoke',
    params,
    listener,
    files,
    mustBeReadOnly,
  };
}
