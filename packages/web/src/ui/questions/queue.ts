import type { Answer, Question } from '@tesseron/core';
import { type Place, showQuestion } from './dialog.js';

/** One for the page, whatever the number of clients: a person answers one thing at a time. */
let lastInLine: Promise<unknown> = Promise.resolve();

/** Shows the question when those before it are closed, unless it is no longer wanted by then. */
export function askInPage(question: Question, place: Place): Promise<Answer> {
  const answer = lastInLine.then<Answer>(() =>
    question.signal.aborted || place.removed.aborted
      ? { action: 'cancel' }
      : showQuestion(question, place),
  );
  lastInLine = answer.catch(() => {});
  return answer;
}
