/** A mistake in how the gateway was started. Its message is one line. */
export class UsageError extends Error {
  override name = 'UsageError';
}
