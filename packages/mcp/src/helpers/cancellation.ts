/** How the work for a request learns that its client no longer wants it. */
export interface Cancellation {
  readonly isCancelled: boolean;
  /** Returns the listener's remover. */
  onCancel(listener: () => void): () => void;
}
