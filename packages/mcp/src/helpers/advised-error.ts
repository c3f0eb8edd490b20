import { TesseronError } from '@tesseron/core';

/** An error whose message ends with the next step, so that none is added for its code. */
export class AdvisedError extends TesseronError {
  readonly hasNextStep = true;
}
