import {
  type CallToolResult,
  type InputRequest,
  MissingRequiredClientCapabilityError,
  type ProtocolError,
} from '@modelcontextprotocol/server';
import { CancelledError, type LogEntry, type ProgressUpdate } from '@tesseron/core';
import {
  type ActionResult,
  type ElicitationResult,
  toTesseronError,
} from '@tesseron/core/internal';
import { fireAndForget } from '../../helpers/fire-and-forget.js';
import type {
  AppRequest,
  CallListener,
  PersonQuestion,
  SampleQuestion,
} from '../../pairing/app-request.js';
import type { Pairing } from '../../pairing/pairing.js';
import { isSameProfile } from '../../protocol/app-sockets.js';
import { describeFailure } from '../../results/error-text.js';
import { inputFor } from '../arguments.js';
import type { AuditLog } from '../audit-log.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { payloadBudget } from '../message-size.js';
import type { LogRelay } from '../notifications/log-relay.js';
import { ProgressRelay } from '../notifications/progress-relay.js';
import type { Answers } from '../questions/input-rounds.js';
import { QuestionRelay, type QuestionState } from '../questions/question-relay.js';
import type { McpRequest } from '../request.js';
import type { ReplyDelays } from './reply-delays.js';
import { type CallTarget, failureResult, type ToolResults } from './tool-results.js';

/** What all of one agent's calls share. */
export interface CallServices extends QuestionState {
  readonly schemas: ListedSchemas;
  readonly results: ToolResults;
  readonly replyDelays: ReplyDelays;
  readonly audit: AuditLog | undefined;
  logsOf(pairing: Pairing): LogRelay;
}

/** A refusal is a value here, because it may come while no request is there to take it. */
type Outcome = CallToolResult | ProtocolError;

export type StartCall = (target: CallTarget, args: unknown, request: McpRequest) => ToolCall;

/** One run of an action. On 2026-07-28 it can span several MCP requests. */
export class ToolCall implements CallListener {
  readonly #services: CallServices;
  readonly #pairing: Pairing;
  readonly #questions: QuestionRelay;
  readonly #outcome: Promise<Outcome>;
  /** Absent while the call is suspended, and once it is answered. */
  #request: McpRequest | undefined;
  #appRequest: AppRequest<ActionResult> | undefined;
  #progress: ProgressRelay | undefined;
  #logs: LogRelay | undefined;

  constructor(target: CallTarget, args: unknown, request: McpRequest, services: CallServices) {
    this.#services = services;
    this.#pairing = target.pairing;
    this.#questions = new QuestionRelay(request, services);
    this.#outcome = this.#run(target, args, request);
  }

  /** Serves the first request, or a retry. Resolves to the result, or to nothing if it must ask. */
  async serve(request: McpRequest, answers?: Answers): Promise<CallToolResult | undefined> {
    const { rounds } = this.#questions;
    this.#request = request;
    if (request.isCancelled) this.cancel();
    const forgetCancel = request.onCancel(() => this.cancel());
    try {
      this.#progress?.catchUp();
      rounds?.answer(answers);
      const outcome = await (rounds
        ? Promise.race([this.#outcome, rounds.needed()])
        : this.#outcome);
      this.#logs?.flush();
      if (this.#progress) await this.#services.replyDelays.wait(this.#progress.finish());
      if (outcome instanceof Error) throw outcome;
      return outcome;
    } finally {
      // Over HTTP a request also ends after a normal reply, which must not cancel a suspended call.
      forgetCancel();
      this.#request = undefined;
    }
  }

  openQuestions(): Record<string, InputRequest> {
    return this.#questions.rounds?.next(payloadBudget(this.#services.settings)) ?? {};
  }

  cancel(): void {
    if (this.#appRequest) this.#pairing.requests.cancel(this.#appRequest);
  }

  progress(update: ProgressUpdate): void {
    this.#progress ??= new ProgressRelay(this.#services.settings, () => this.#request);
    this.#progress.report(update);
  }

  log(entry: LogEntry): void {
    this.#logs ??= this.#services.logsOf(this.#pairing);
    this.#logs.relay(entry, () => (this.#request ? [this.#request] : []));
  }

  sample(question: SampleQuestion, signal: AbortSignal): Promise<unknown> {
    return this.#questions.sample(question, signal);
  }

  ask(question: PersonQuestion, signal: AbortSignal): Promise<ElicitationResult> {
    const server = this.#request?.server;
    return this.#questions.ask(question, signal, this.#pairing, (notification) => {
      // The person may finish at a URL after the call has returned.
      if (this.#request) this.#request.notify(notification);
      else fireAndForget(server?.notification(notification));
    });
  }

  async #run(target: CallTarget, args: unknown, request: McpRequest): Promise<Outcome> {
    const { settings, schemas, results, audit } = this.#services;
    const { pairing, action } = target;
    const { name } = action;
    const { profile } = request.client;
    const { agent, capabilities: agentCapabilities } = profile;
    const finish = audit?.begin('call', agent);
    const shaped = schemas.input(pairing, action);
    try {
      if (request.isCancelled) throw new CancelledError();
      const input = inputFor(shaped, args, settings);
      // Over HTTP, clients that share a token share the pairing, and the app knows only the claimant.
      const isClaimant = isSameProfile(profile, pairing.claimedBy);
      const params = isClaimant ? { name, input } : { name, input, agent, agentCapabilities };
      const method = 'actions/invoke';
      this.#appRequest = pairing.request({ list: 'actions', name, method, params, listener: this });
      const result = results.ofAction(await this.#appRequest.result, target, request);
      finish?.({ app: pairing.handle, action: name });
      return result;
    } catch (thrown) {
      const error = toTesseronError(thrown);
      finish?.({ app: pairing.handle, action: name, error });
      const requiredCapabilities =
        request.client.era === 'modern' && this.#questions.missingCapabilities(error);
      if (!requiredCapabilities) return failureResult(error, shaped);
      return new MissingRequiredClientCapabilityError(
        { requiredCapabilities },
        describeFailure(error),
      );
    }
  }
}
