import { type TesseronError, TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from '../helpers/advised-error.js';
import { clip } from '../helpers/clip.js';
import { limitError } from '../helpers/limit-error.js';
import type { Place } from '../protocol/app-sockets.js';
import type { ListName } from '../protocol/manifest.js';
import type { Settings } from '../settings/table.js';
import type { Stage } from './arrival.js';
import type { PairingAdvice } from './pairing-advice.js';

// What an agent is told when the app cannot answer. Each says whether the call ran, and what to do.

const { ActionNotFound, Timeout, TransportClosed, Unauthorized } = TesseronErrorCode;

const UNCERTAIN =
  'The call may or may not have taken effect: check the state of the app before repeating it.';
const NOT_RUN = 'The call was not delivered.';
const MAX_QUOTED_LENGTH = 1500;

const effect = (uncertain: boolean): string =>
  uncertain ? UNCERTAIN : 'Nothing was changed, so it can be repeated.';

export const cutOff = (app: string, cause: string, uncertain: boolean): TesseronError =>
  new AdvisedError(
    TransportClosed,
    `The app "${app}" disconnected during the call. ${cause && `${cause} `}${effect(uncertain)}`,
  );

export const silent = (app: string, uncertain: boolean): TesseronError =>
  new AdvisedError(
    Timeout,
    `The app "${app}" is not responding. Its tab may be frozen in the background: ask the user to bring the tab forward. It is still paired. ${effect(uncertain)}`,
  );

export function absent({
  handle,
  trust,
}: {
  handle: string;
  trust?: Place | undefined;
}): TesseronError {
  const where = trust?.address ? `open ${trust.address}` : 'start it';
  const advice = trust
    ? `Ask the user to ${where}, and call again: it is remembered, and needs no code. If it is open, see tesseron__list_actions for its other tabs.`
    : 'The user may be on another page, such as a sign-in page. Ask the user to open or reload it. If it then shows a claim code, pair again with tesseron__claim_session.';
  return new AdvisedError(
    TransportClosed,
    `The app "${handle}" is not connected. ${NOT_RUN} ${advice}`,
  );
}

export const unpaired = (app: string, uncertain: boolean, advice: PairingAdvice): TesseronError =>
  new AdvisedError(
    TransportClosed,
    `The app "${app}" disconnected and is no longer paired. ${effect(uncertain)} ${advice.howToPairAgain}`,
  );

export const notOffered = (app: string, list: ListName, name: string): TesseronError =>
  new AdvisedError(
    ActionNotFound,
    `The app "${app}" has no ${list.slice(0, -1)} "${name.slice(0, 200)}" now. What it offers can depend on the view that is open: see tesseron__list_actions.`,
  );

export const notReadOnly = (name: string): TesseronError =>
  new AdvisedError(
    Unauthorized,
    `"${name}" is not readOnly, so it did not run. Use tesseron__invoke_action.`,
  );

export const overdue = (name: string, ms: number, uncertain: boolean): TesseronError =>
  new AdvisedError(Timeout, `"${name}" timed out after ${ms} ms. ${effect(uncertain)}`);

export const unread = (name: string, settings: Settings): TesseronError =>
  limitError(`Reading "${name}" timed out`, 'readMs', settings, Timeout);

export const stillNavigating = (app: string): TesseronError =>
  new AdvisedError(
    Timeout,
    `The app "${app}" is still opening another page or view. ${NOT_RUN} Try again in a moment.`,
  );

/** The handler's result is in the text, because what it did stands. */
export function notArrived(name: string, cause: string, output: unknown): TesseronError {
  const returned =
    output == null ? '' : ` It returned: ${clip(JSON.stringify(output), MAX_QUOTED_LENGTH)}`;
  return new AdvisedError(
    Timeout,
    `"${name}" ran, but the view that it opens is not there. ${cause} Do not just repeat the call: see what the app offers now with tesseron__list_actions.${returned}`,
  );
}

export const NAVIGATION_NOT_STARTED = 'The app disconnected before the navigation began.';
export const navigationUnpaired = ({ howToPairAgain }: PairingAdvice): string =>
  `The app ended the pairing on the way, as it does at a sign-out. ${howToPairAgain}`;

export const navigationThrew = (message: string): string =>
  `The navigation failed with ${JSON.stringify(clip(message, MAX_QUOTED_LENGTH))}.`;

export function navigationOverdue(stage: Stage, ms: number, until: string | undefined): string {
  const after = `After ${ms} ms,`;
  if (stage === 'leaving') return `${after} the next page was still loading.`;
  if (stage === 'silent') return `${after} the app was not responding.`;
  if (stage === 'away') {
    return `${after} the next page had not connected. It may be slow, or one where the user must act, such as a sign-in page.`;
  }
  return until !== undefined && stage !== 'unchanged'
    ? `${after} no new view offered "${until}".`
    : `${after} the app had not reached it. It may still be loading.`;
}
