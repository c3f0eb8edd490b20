import type { Answer, Question } from '@tesseron/core';
import { sharedAcrossCopies } from '@tesseron/core/internal';
import { type Place, showQuestion } from './dialog.js';

/** One for the page, whatever the number of clients: a person answers one thing at a time. */
const queue = sharedAcrossCopies('questions', () => ({
  last: Promise.resolve<unknown>(undefined),
}));

/** Shows the question when those before it are closed, unless it is no longer wanted by then. */
export function askInPage(question: Question, place: Place): Promise<Answer> {
  const answer = queue.last.then<Answer>(() =>
    question.signal.aborted || place.removed.aborted
      ? { action: 'cancel' }
      : showQuestion(question, place),
  );
  queue.last = answer.catch(() => {});
  return answer;
}
