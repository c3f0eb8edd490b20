import type { InputRequest } from '@modelcontextprotocol/server';
import {
  ElicitationNotAvailableError,
  SamplingNotAvailableError,
  TesseronError,
  TesseronErrorCode,
} from '@tesseron/core';
import { type ElicitationResult, MAX_TIMER_MS, messageOf } from '@tesseron/core/internal';
import { limitError } from '../../helpers/limit-error.js';
import type { PersonQuestion, SampleQuestion } from '../../pairing/app-request.js';
import type { Settings } from '../../settings/table.js';
import { assertFits } from '../message-size.js';
import type { McpRequest } from '../request.js';
import { InputRounds } from './input-rounds.js';
import {
  elicitationRequest,
  readElicitation,
  readSample,
  samplingRequest,
} from './question-messages.js';

/** Puts one call's questions to the agent's client, in the way that its era allows. */
export class QuestionRelay {
  /** Only on 2026-07-28. */
  readonly rounds: InputRounds | undefined;
  readonly #request: McpRequest;
  readonly #settings: Settings;

  constructor(request: McpRequest, settings: Settings) {
    this.#request = request;
    this.#settings = settings;
    this.rounds = request.era === 'modern' ? new InputRounds() : undefined;
  }

  async sample(question: SampleQuestion, signal: AbortSignal): Promise<unknown> {
    const { agent, capabilities } = this.#request.client.profile;
    if (!capabilities.sampling) throw new SamplingNotAvailableError({ clientName: agent.name });
    const refused = (why: string): Error =>
      new TesseronError(TesseronErrorCode.HandlerError, `${agent.name} did not sample: ${why}`);
    return readSample(await this.#put(samplingRequest(question), signal, refused), question);
  }

  async ask(
    question: PersonQuestion,
    signal: AbortSignal,
    elicitationId: string | undefined,
  ): Promise<ElicitationResult> {
    const { profile, opensUrls } = this.#request.client;
    // A client that fails to ask is one that cannot, so the app may ask in its own page.
    const unavailable = (why?: string): Error => {
      const error = new ElicitationNotAvailableError({ clientName: profile.agent.name });
      if (why) error.message = `${profile.agent.name} could not ask the user: ${why}`;
      return error;
    };
    if ('url' in question && !opensUrls) throw unavailable('it does not support URL elicitation.');
    if ('schema' in question && !profile.capabilities.elicitation) throw unavailable();
    const request = elicitationRequest(question, elicitationId);
    return readElicitation(await this.#put(request, signal, unavailable));
  }

  async #put(
    question: InputRequest,
    callEnded: AbortSignal,
    clientFailed: (why: string) => Error,
  ): Promise<unknown> {
    const settings = this.#settings;
    assertFits(question, 'The question', settings);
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
      return await (this.rounds?.ask(question, signal) ??
        // The SDK's own timeout would cut off a person who is filling in a form.
        this.#request.mcpReq.send(question, { signal, timeout: MAX_TIMER_MS }));
    } catch (error) {
      throw signal.aborted ? signal.reason : clientFailed(messageOf(error));
    } finally {
      clearTimeout(timer);
      callEnded.removeEventListener('abort', end);
    }
  }
}
