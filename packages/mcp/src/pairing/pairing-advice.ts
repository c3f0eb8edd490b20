/** What a model is told about getting an app, which depends on whether it takes claim codes. */
export interface PairingAdvice {
  readonly takesCodes: boolean;
  /** Follows "To pair one," and the like. */
  readonly howToPair: string;
  /** A sentence, for when a pairing has ended. */
  readonly howToPairAgain: string;
}

export const BY_CLAIM_CODE: PairingAdvice = {
  takesCodes: true,
  howToPair: 'ask the user for the claim code that it shows, and call tesseron__claim_session',
  howToPairAgain: 'Ask the user for a new claim code.',
};
