import { sharedAcrossCopies } from '../protocol/across-copies.js';
import { CancelledError } from '../protocol/errors.js';
import { toJsonText } from '../protocol/json.js';
import type { Middleware, MiddlewareCall } from '../registry/definitions.js';

const MAX_SHOWN_CHARACTERS = 500;

/** The person is asked once about a call, however many of these guard it. */
const confirmed = sharedAcrossCopies('confirmed', () => new WeakSet<MiddlewareCall>());

function defaultQuestion({ name, input, ctx }: MiddlewareCall): string {
  const text = toJsonText(input ?? {});
  const shown =
    text.length > MAX_SHOWN_CHARACTERS ? `${text.slice(0, MAX_SHOWN_CHARACTERS)}…` : text;
  return `Allow ${ctx.agent.name} to run "${name}"${text === '{}' ? '' : ` with ${shown}`}?`;
}

/**
 * A middleware that asks the person before any action annotated `requiresConfirmation`.
 *
 * @example
 * tesseron.use(confirmAnnotated());
 */
export function confirmAnnotated({
  question = defaultQuestion,
}: {
  question?: (call: MiddlewareCall) => string;
} = {}): Middleware {
  return async (call, next) => {
    const { name, annotations, ctx } = call;
    if (!annotations.requiresConfirmation || confirmed.has(call)) return next();
    if (await ctx.confirm({ question: question(call) })) {
      confirmed.add(call);
      return next();
    }
    throw new CancelledError(
      ctx.agentCapabilities.elicitation
        ? `The user did not confirm "${name}", so it did not run.`
        : `"${name}" needs the user's confirmation, which ${ctx.agent.name} cannot ask for. Ask the user to do it in the app.`,
    );
  };
}
