import { type Block, blockOf, isLocalOrigin } from '../../diagnosis.js';
import type { LabelName, Say } from '../labels.js';
import { isOlderGateway, isUnauthorized, type Phase } from './phase.js';

/** A sentence of help, and perhaps something to type or check, shown as code below it. */
export type Note = [text: string, literal?: string];

export interface Situation {
  phase: Phase;
  error: Error | undefined;
  /** Absent if the control cannot dial. */
  url: string | undefined;
  isLocal: boolean;
  /** Absent if the browser has no local network permission. */
  permission: PermissionState | undefined;
  hasActivity: boolean;
}

const BLOCK_LABELS: Record<Block['blockedBy'], LabelName> = {
  csp: 'causePolicy',
  file: 'causeFile',
  frame: 'causeFrame',
  sandbox: 'causeSandbox',
  webkit: 'causeInsecure',
};

const isSocketFailure = (error: Error | undefined): boolean =>
  !!error?.message.startsWith('WebSocket connection failed');

function blockNotes(error: Error | undefined, say: Say): Note[] | undefined {
  const block = blockOf(error);
  return block && [[say(BLOCK_LABELS[block.blockedBy], { advice: block.advice })]];
}

/** A browser hides why a socket failed, so this lists the causes that it cannot rule out. */
function causesOf({ error, url, isLocal, permission }: Situation, say: Say): Note[] {
  // First, because a blocked frame is also told that permission is denied.
  const blocked = blockNotes(error, say);
  if (blocked) return blocked;
  if (isOlderGateway(error)) return [[say('causeOlderGateway')]];
  if (permission === 'denied') return [[say('causeDenied')]];
  if (!url || !isSocketFailure(error)) return [[error?.message ?? '']];
  const causes: Note[] = [[say('causeNoGateway'), url]];
  if (isLocal) return causes;
  causes.push([say('causeOrigin'), `--allow-origin ${location.origin}`]);
  if (permission === 'prompt') causes.push([say('causePermission')]);
  if (!isSecureContext) causes.push([say('causeHttp')]);
  return causes;
}

function hostedCausesOf({ phase, error, url = '', isLocal }: Situation, say: Say): Note[] {
  if (!error) return [];
  if (isUnauthorized(error)) return [[say('causeUserToken'), error.message]];
  if (!isSocketFailure(error)) return [[error.message]];
  const causes: Note[] = [[say('causeHostedDown'), url]];
  // A gateway on localhost admits local pages, and one that has answered before admits this one.
  const isAllLocal = isLocal && isLocalOrigin(url.replace(/^ws(s?:\/\/[^/]+).*/, 'http$1'));
  if (phase === 'failed' && !isAllLocal) {
    causes.push([say('causeHostedOrigin'), `--allow-origin ${location.origin}`]);
  }
  return blockNotes(error, say) ?? causes;
}

/** What the details say in each phase, with a hosted gateway. */
export function hostedNotesFor(situation: Situation, say: Say): Note[] {
  switch (situation.phase) {
    case 'idle':
    case 'connecting':
      return [[say('aboutHosted')]];
    case 'inviting':
      return [[say('aboutInviting')]];
    case 'approved':
      return [[say('aboutApproved')]];
    case 'paired':
      return notesFor(situation, say);
    default:
      return hostedCausesOf(situation, say);
  }
}

/** What the details say in each phase. */
export function notesFor(situation: Situation, say: Say): Note[] {
  const { phase, url, permission, hasActivity } = situation;
  switch (phase) {
    case 'idle':
    case 'connecting': {
      const notes: Note[] = [[say('aboutIdle')]];
      if (permission === 'prompt') notes.push([say('aboutPermission')]);
      if (phase === 'idle' && !url) notes.push([say('aboutOwnTransport')]);
      return notes;
    }
    case 'code':
      return [[say('aboutCode')]];
    case 'expecting':
      return [[say('aboutExpecting')], ...(situation.error ? causesOf(situation, say) : [])];
    case 'paired':
      return hasActivity ? [] : [[say('noActivity')]];
    default:
      return causesOf(situation, say);
  }
}
