import type { Answer, FileRequest } from '@tesseron/core';
import { sharedAcrossCopies } from '@tesseron/core/internal';
import { type Asked, type Place, showQuestion } from './dialog.js';

/** One for the page, whatever the number of clients: a person answers one thing at a time. */
const queue = sharedAcrossCopies('questions', () => ({
  last: Promise.resolve<unknown>(undefined),
}));

/** Shows the question when those before it are closed, unless it is no longer wanted by then. */
export function askInPage(question: Asked, place: Place): Promise<Answer> {
  const answer = queue.last.then<Answer>(() =>
    question.signal.aborted || place.removed.aborted
      ? { action: 'cancel' }
      : showQuestion(question, place),
  );
  queue.last = answer.catch(() => {});
  return answer;
}

export async function pickInPage(request: FileRequest, place: Place): Promise<File[] | null> {
  const question = place.say(request.multiple ? 'chooseFiles' : 'chooseFile');
  const answer = await askInPage({ ...request, kind: 'file', question }, place);
  return typeof answer === 'object' && answer.action === 'accept' ? (answer.value as File[]) : null;
}
