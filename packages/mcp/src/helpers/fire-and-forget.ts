/** For notifications. One that cannot be sent concerns a client that has gone. */
export function fireAndForget(sent: Promise<unknown> | undefined): void {
  sent?.catch(() => {});
}
