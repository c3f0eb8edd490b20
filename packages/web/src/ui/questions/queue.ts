import type { Answer, FileRequest } from '@tesseron/core';
import { sharedAcrossCopies } from '@tesseron/core/internal';
import { type Asked, showQuestion } from './dialog.js';
import type { Place } from './modal.js';

/** One for the page, whatever the number of clients: a person answers one thing at a time. */
const queue = sharedAcrossCopies('questions', () => ({
  last: Promise.resolve<unknown>(undefined),
}));

/** Shows a dialog when those before it are closed, unless it is no longer wanted by then. */
export function inTurn(
  signal: AbortSignal,
  place: Place,
  show: () => Promise<Answer>,
): Promise<Answer> {
  const answer = queue.last.then<Answer>(() =>
    signal.aborted || place.removed.aborted ? { action: 'cancel' } : show(),
  );
  queue.last = answer.catch(() => {});
  return answer;
}

export const askInPage = (question: Asked, place: Place): Promise<Answer> =>
  inTurn(question.signal, place, () => showQuestion(question, place));

export async function pickInPage(request: FileRequest, place: Place): Promise<File[] | null> {
  const question = place.say(request.multiple ? 'chooseFiles' : 'chooseFile');
  const answer = await askInPage({ ...request, kind: 'file', question }, place);
  return typeof answer === 'object' && answer.action === 'accept' ? (answer.value as File[]) : null;
}
