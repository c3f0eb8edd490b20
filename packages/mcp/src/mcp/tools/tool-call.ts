import {
  type CallToolResult,
  type InputRequest,
  MissingRequiredClientCapabilityError,
  type ProtocolError,
  type Server,
} from '@modelcontextprotocol/server';
import { CancelledError, type LogEntry, type ProgressUpdate } from '@tesseron/core';
import {
  type ActionResult,
  type ElicitationResult,
  Emitter,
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
import { describeFailure } from '../../results/error-text.js';
import { inputFor, withoutAddedFields } from '../arguments.js';
import type { Audit } from '../audit-log.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { payloadBudget } from '../message-size.js';
import type { LogRelay } from '../notifications/log-relay.js';
import { ProgressRelay } from '../notifications/progress-relay.js';
import type { Answers } from '../questions/input-rounds.js';
import { QuestionRelay, type QuestionState } from '../questions/question-relay.js';
import type { McpRequest } from '../request.js';
import type { ActionChanges } from './action-changes.js';
import { needsGatewayConfirmation, planOf } from './call-plan.js';
import { GatewayConfirmation } from './confirmation.js';
import type { ReplyDelays } from './reply-delays.js';
import { type CallTarget, type ToolResults, withNote } from './tool-results.js';

/** What all of one agent's calls share. */
export interface CallServices extends QuestionState {
  readonly schemas: ListedSchemas;
  readonly results: ToolResults;
  readonly changes: ActionChanges;
  readonly replyDelays: ReplyDelays;
  readonly audit: Audit | undefined;
  logsOf(pairing: Pairing): LogRelay;
}

/** A refusal is a value here, because it may come while no request is there to take it. */
type Outcome = CallToolResult | ProtocolError;

export type StartCall = (target: CallTarget, args: unknown, request: McpRequest) => ToolCall;

/** Why a request is answered before its call has ended. */
export type Pause = 'asking' | 'running';

/** One run of an action. It spans several MCP requests if it asks on 2026-07-28, or takes long. */
export class ToolCall implements CallListener {
  readonly finished: Promise<Outcome>;
  readonly promisesStructure: boolean;
  readonly #services: CallServices;
  readonly #pairing: Pairing;
  readonly #server: Server;
  readonly #questions: QuestionRelay;
  /** Absent between requests, and once the call is answered. */
  #request: McpRequest | undefined;
  #requestCame: Emitter | undefined;
  #appRequest: AppRequest<ActionResult> | undefined;
  #confirmation: GatewayConfirmation | undefined;
  #progress: ProgressRelay | undefined;
  #logs: LogRelay | undefined;

  constructor(target: CallTarget, args: unknown, request: McpRequest, services: CallServices) {
    this.#services = services;
    this.#pairing = target.pairing;
    this.#server = request.server;
    this.#request = request;
    this.#questions = new QuestionRelay(
      request.client,
      (signal) => this.#openRequest(signal),
      services,
    );
    this.promisesStructure = services.results.promisesStructure(target, request.client);
    this.finished = this.#run(target, args, request);
  }

  get appId(): string {
    return this.#pairing.handle;
  }

  /** Serves the first request, a retry with answers, or a wait for the end. */
  async serve(request: McpRequest, answers?: Answers): Promise<CallToolResult | Pause> {
    const { rounds } = this.#questions;
    const { maxWaitMs } = request;
    this.#request = request;
    if (request.isCancelled) this.cancel();
    const forgetCancel = request.onCancel(() => this.cancel());
    let timer: NodeJS.Timeout | undefined;
    try {
      this.#requestCame?.emit();
      this.#progress?.catchUp();
      rounds?.answer(answers);
      const outcome = await new Promise<Outcome | Pause>((resolve) => {
        void this.finished.then(resolve);
        rounds?.whenNeeded(() => resolve('asking'));
        if (maxWaitMs !== undefined) timer = setTimeout(resolve, maxWaitMs, 'running');
      });
      this.#logs?.flush();
      if (this.#progress) await this.#services.replyDelays.wait(this.#progress.finish());
      if (outcome instanceof Error) throw outcome;
      return outcome;
    } finally {
      clearTimeout(timer);
      // Over HTTP a request also ends after a normal reply, which must not cancel a call that goes on.
      forgetCancel();
      if (this.#request === request) this.#request = undefined;
    }
  }

  openQuestions(): Record<string, InputRequest> {
    return this.#questions.rounds?.next(payloadBudget(this.#services.settings)) ?? {};
  }

  cancel(): void {
    this.#confirmation?.withdraw();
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
    if (this.#confirmation?.covers(question)) return Promise.resolve({ action: 'accept' });
    return this.#questions.ask(question, signal, this.#pairing, (notification) => {
      // The person may finish at a URL after the call has returned.
      if (this.#request) this.#request.notify(notification);
      else fireAndForget(this.#server.notification(notification));
    });
  }

  async #openRequest(signal: AbortSignal): Promise<McpRequest> {
    while (!this.#request) {
      signal.throwIfAborted();
      this.#requestCame ??= new Emitter();
      const came = this.#requestCame;
      await new Promise<void>((resolve) => {
        came.add(resolve);
        signal.addEventListener('abort', () => resolve());
      });
    }
    return this.#request;
  }

  async #run(target: CallTarget, args: unknown, request: McpRequest): Promise<Outcome> {
    const { settings, schemas, results, changes, audit } = this.#services;
    const { pairing, action } = target;
    const { client } = request;
    const finish = audit?.begin('call', client.profile.agent);
    const shaped = schemas.ofAction(pairing, action);
    const actionsBefore = changes.namesOf(pairing);
    let result: CallToolResult;
    let navigated = false;
    try {
      if (request.isCancelled) throw new CancelledError();
      const input = inputFor(shaped, withoutAddedFields(args, client, shaped.schema), settings);
      const plan = planOf(target, input, client, this);
      if (needsGatewayConfirmation(target, client)) {
        this.#confirmation = new GatewayConfirmation(action.name, client.profile);
        await this.#confirmation.ask(input, this);
      }
      this.#appRequest = pairing.request(plan);
      const answer = await this.#appRequest.result;
      navigated = answer?.navigated === true;
      result = results.ofAction(answer, target, request);
      finish?.({ app: pairing.handle, action: action.name });
    } catch (thrown) {
      const error = toTesseronError(thrown);
      finish?.({ app: pairing.handle, action: action.name, error });
      const requiredCapabilities =
        client.era === 'modern' && this.#questions.missingCapabilities(error);
      if (requiredCapabilities) {
        return new MissingRequiredClientCapabilityError(
          { requiredCapabilities },
          describeFailure(error),
        );
      }
      result = results.failure(error, pairing.handle, client, shaped);
    }
    return withNote(result, changes.noteFor(pairing, client, actionsBefore, navigated), client);
  }
}
