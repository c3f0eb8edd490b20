import type { ClientCapabilities, InputRequest, Notification } from '@modelcontextprotocol/server';
import {
  ElicitationNotAvailableError,
  SamplingNotAvailableError,
  TesseronError,
  TesseronErrorCode,
} from '@tesseron/core';
import { type ElicitationResult, messageOf } from '@tesseron/core/internal';
import { limitError } from '../../helpers/limit-error.js';
import type { PersonQuestion, SampleQuestion } from '../../pairing/app-request.js';
import type { Pairing } from '../../pairing/pairing.js';
import type { Settings } from '../../settings/table.js';
import type { McpClient } from '../clients/client.js';
import { sendable } from '../message-size.js';
import type { McpRequest } from '../request.js';
import { InputRounds } from './input-rounds.js';
import { elicitation, readRoots, readSample, samplingRequest } from './question-messages.js';
import type { OpenSample, SamplingDepth } from './sampling-depth.js';
import type { UrlQuestions } from './url-questions.js';

/** What the questions of all one agent's calls share. */
export interface QuestionState {
  readonly settings: Settings;
  readonly samplingDepth: SamplingDepth;
  readonly urlQuestions: UrlQuestions;
}

/** Puts one call's questions to the agent's client, in the way that its era allows. */
export class QuestionRelay {
  /** Only on 2026-07-28. */
  readonly rounds: InputRounds | undefined;
  readonly #client: McpClient;
  readonly #openRequest: (signal: AbortSignal) => Promise<McpRequest>;
  readonly #shared: QuestionState;
  readonly #openSamples: readonly OpenSample[];
  /** An app does not send a form that it knows the client cannot show. */
  #lastMode: 'form' | 'url' = 'form';
  #roots: Promise<string[]> | undefined;

  /** A client before 2026-07-28 is asked within a request, which `openRequest` waits for. */
  constructor(
    client: McpClient,
    openRequest: (signal: AbortSignal) => Promise<McpRequest>,
    shared: QuestionState,
  ) {
    this.#client = client;
    this.#openRequest = openRequest;
    this.#shared = shared;
    this.#openSamples = shared.samplingDepth.openNow();
    this.rounds = client.era === 'modern' ? new InputRounds() : undefined;
  }

  sample(question: SampleQuestion, signal: AbortSignal): Promise<unknown> {
    return this.#shared.samplingDepth.within(this.#openSamples, () =>
      this.#sample(question, signal),
    );
  }

  /** `notify` tells the client when the app reports a URL question as complete. */
  async ask(
    question: PersonQuestion,
    signal: AbortSignal,
    pairing: Pairing,
    notify: (notification: Notification) => void,
  ): Promise<ElicitationResult> {
    const { profile, opensUrls, protocolVersion } = this.#client;
    // A client that fails to ask is one that cannot, so the app may ask in its own page.
    const unavailable = (why?: string): Error => {
      const error = new ElicitationNotAvailableError({ clientName: profile.agent.name });
      if (why) error.message = `${profile.agent.name} could not ask the user: ${why}`;
      return error;
    };
    this.#lastMode = 'url' in question ? 'url' : 'form';
    if ('url' in question && !opensUrls) throw unavailable('it does not support URL elicitation.');
    if ('schema' in question && !profile.capabilities.elicitation) throw unavailable();
    // 2026-07-28 has no way to say that the person has finished at a URL.
    const elicitationId =
      'url' in question && !this.rounds
        ? this.#shared.urlQuestions.open(pairing, question.elicitationId, notify)
        : undefined;
    const { request, read } = elicitation(question, protocolVersion, elicitationId);
    return read(await this.#put(request, question.key, signal, unavailable));
  }

  /** The URIs of the folders that the client works in. It is asked once in a call. */
  roots(signal: AbortSignal): Promise<string[]> {
    signal.throwIfAborted();
    if (!this.#client.declares.roots) return Promise.resolve([]);
    this.#roots ??= this.#put({ method: 'roots/list' }, 'roots', signal, Error).then(
      readRoots,
      () => {
        signal.throwIfAborted();
        return [];
      },
    );
    return this.#roots;
  }

  /** What the client would have needed for the call not to fail with this error, if anything. */
  missingCapabilities({ code }: TesseronError): ClientCapabilities | undefined {
    const { declares } = this.#client;
    if (code === TesseronErrorCode.SamplingNotAvailable && !declares.sampling)
      return { sampling: {} };
    if (code !== TesseronErrorCode.ElicitationNotAvailable || declares[this.#lastMode])
      return undefined;
    return { elicitation: { [this.#lastMode]: {} } };
  }

  async #sample(question: SampleQuestion, signal: AbortSignal): Promise<unknown> {
    const { agent, capabilities } = this.#client.profile;
    if (!capabilities.sampling) throw new SamplingNotAvailableError({ clientName: agent.name });
    const refused = (why: string): Error =>
      new TesseronError(TesseronErrorCode.HandlerError, `${agent.name} did not sample: ${why}`);
    return readSample(
      await this.#put(samplingRequest(question), question.key, signal, refused),
      question,
    );
  }

  async #put(
    given: InputRequest,
    key: string | undefined,
    callEnded: AbortSignal,
    clientFailed: (why: string) => Error,
  ): Promise<unknown> {
    const { settings } = this.#shared;
    const question = sendable(given, 'The question', settings);
    const controller = new AbortController();
    const { signal } = controller;
    const end = (): void => controller.abort(callEnded.reason);
    const expire = (): void =>
      controller.abort(
        limitError('Nobody answered in time', 'answerMs', settings, TesseronErrorCode.Timeout),
      );
    const timer = setTimeout(expire, settings.answerMs);
    callEnded.addEventListener('abort', end);
    try {
      return await (this.rounds?.ask(question, signal, key) ??
        (await this.#openRequest(signal)).ask(question, signal));
    } catch (error) {
      throw signal.aborted ? signal.reason : clientFailed(messageOf(error));
    } finally {
      clearTimeout(timer);
      callEnded.removeEventListener('abort', end);
    }
  }
}
