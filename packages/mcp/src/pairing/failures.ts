import { type TesseronError, TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from '../helpers/advised-error.js';
import { limitError } from '../helpers/limit-error.js';
import type { ListName } from '../protocol/manifest.js';
import type { Settings } from '../settings/table.js';

// What an agent is told when the app cannot answer. Each says whether the call ran, and what to do.

const { ActionNotFound, Timeout, TransportClosed } = TesseronErrorCode;

const UNCERTAIN =
  'The call may or may not have taken effect: check the state of the app before repeating it.';
const NOT_RUN = 'The call was not delivered.';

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

export const absent = (app: string): TesseronError =>
  new AdvisedError(
    TransportClosed,
    `The app "${app}" is not connected. ${NOT_RUN} Ask the user to open or reload it. If it then shows a claim code, pair again with tesseron__claim_session.`,
  );

export const unpaired = (app: string, uncertain: boolean): TesseronError =>
  new AdvisedError(
    TransportClosed,
    `The app "${app}" disconnected and is no longer paired. ${effect(uncertain)} Ask the user for a new claim code.`,
  );

export const notOffered = (app: string, list: ListName, name: string): TesseronError =>
  new AdvisedError(
    ActionNotFound,
    `The app "${app}" has no ${list.slice(0, -1)} "${name.slice(0, 200)}" now. What it offers can depend on the view that is open: see tesseron__list_actions.`,
  );

export const overdue = (name: string, ms: number, uncertain: boolean): TesseronError =>
  new AdvisedError(Timeout, `"${name}" timed out after ${ms} ms. ${effect(uncertain)}`);

export const unread = (name: string, settings: Settings): TesseronError =>
  limitError(`Reading "${name}" timed out`, 'readMs', settings, Timeout);
