/** Passes a message on unless it is the last one again, so that a peer that retries fills no log. */
export function withoutRepeats(log: (message: string) => void): (message: string) => void {
  let last: string | undefined;
  return (message) => {
    if (message !== last) log(message);
    last = message;
  };
}
