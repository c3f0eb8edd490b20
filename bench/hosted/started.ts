interface Stoppable {
  stop(): unknown;
}

const started: Stoppable[] = [];

/** Nodes, Redis and nginx outlive their parent, so each is noted for `stopStarted`. */
export function stopLater<Part extends Stoppable>(part: Part): Part {
  started.push(part);
  return part;
}

export async function stopStarted(): Promise<void> {
  await Promise.all(started.splice(0).map((part) => part.stop()));
}
