import { type Block, blockOf } from '../../diagnosis.js';
import type { LabelName, Say } from '../labels.js';
import { isOlderGateway, type Phase } from './phase.js';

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

/** A browser hides why a socket failed, so this lists the causes that it cannot rule out. */
function causesOf({ error, url, isLocal, permission }: Situation, say: Say): Note[] {
  // First, because a blocked frame is also told that permission is denied.
  const block = blockOf(error);
  if (block) return [[say(BLOCK_LABELS[block.blockedBy], { advice: block.advice })]];
  if (isOlderGateway(error)) return [[say('causeOlderGateway')]];
  if (permission === 'denied') return [[say('causeDenied')]];
  const { message = '' } = error ?? {};
  if (!url || !message.startsWith('WebSocket connection failed')) return [[message]];
  const causes: Note[] = [[say('causeNoGateway'), url]];
  if (isLocal) return causes;
  causes.push([say('causeOrigin'), `--allow-origin ${location.origin}`]);
  if (permission === 'prompt') causes.push([say('causePermission')]);
  if (!isSecureContext) causes.push([say('causeHttp')]);
  return causes;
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
