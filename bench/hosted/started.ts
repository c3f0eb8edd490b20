interface Stoppable {
  stop(): unknown;
  log?: string;
}

const LAST_LINES = 5;
const started: Stoppable[] = [];

/** Nodes, Redis and nginx outlive their parent, so each is noted for `stopStarted`. */
export function stopLater<Part extends Stoppable>(part: Part): Part {
  started.push(part);
  return part;
}

/** The last lines that each has logged, to explain a failure. */
export const lastLogged = (): string =>
  started.flatMap(({ log }) => log?.trimEnd().split('\n').slice(-LAST_LINES) ?? []).join('\n');

export async function stopStarted(): Promise<void> {
  await Promise.all(started.splice(0).map((part) => part.stop()));
}
