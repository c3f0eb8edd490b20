import { CancelledError, TesseronErrorCode } from '@tesseron/core';
import { AdvisedError } from '../../helpers/advised-error.js';
import { clip } from '../../helpers/clip.js';
import type { CallListener, PersonQuestion } from '../../pairing/app-request.js';
import type { AgentProfile } from '../../protocol/app-sockets.js';

const MAX_SHOWN_CHARACTERS = 500;

/** Asks the person about a call in the gateway, for an app whose SDK does not know `mustConfirm`. */
export class GatewayConfirmation {
  readonly #withdrawn = new AbortController();
  /** How `confirmAnnotated()` starts its question too. */
  readonly #opening: string;
  #isUnspent = false;

  constructor(
    private readonly action: string,
    private readonly client: AgentProfile,
  ) {
    this.#opening = `Allow ${client.agent.name} to run "${action}"`;
  }

  /** Throws on anything but a yes. */
  async ask(input: unknown, listener: Pick<CallListener, 'ask'>): Promise<void> {
    const { action, client } = this;
    if (!client.capabilities.elicitation) {
      throw new AdvisedError(
        TesseronErrorCode.Cancelled,
        `"${action}" did not run. It needs the user's confirmation, which ${client.agent.name} cannot ask for. Call the action's own tool if you have it, or ask the user to do it in the app.`,
      );
    }
    const text = JSON.stringify(input ?? {});
    const question = `${this.#opening}${text === '{}' ? '' : ` with ${clip(text, MAX_SHOWN_CHARACTERS)}`}?`;
    const answer = await listener.ask(
      { question, schema: { type: 'object', properties: {} } },
      this.#withdrawn.signal,
    );
    this.#withdrawn.signal.throwIfAborted();
    this.#isUnspent = answer.action === 'accept';
    if (this.#isUnspent) return;
    throw new AdvisedError(
      TesseronErrorCode.Cancelled,
      `The user did not confirm "${action}", so it did not run. Do not start it again unless the user wants that.`,
    );
  }

  /** Whether the app is now asking what the person has just agreed to. It holds once. */
  covers(asked: PersonQuestion): boolean {
    const isSame =
      'schema' in asked &&
      !Object.keys(asked.schema.properties).length &&
      asked.question.startsWith(this.#opening);
    if (!isSame || !this.#isUnspent) return false;
    this.#isUnspent = false;
    return true;
  }

  withdraw(): void {
    this.#withdrawn.abort(new CancelledError());
  }
}
