import type {
  CallToolResult,
  ClientCapabilities,
  InputRequest,
  ProtocolError,
  Server,
} from '@modelcontextprotocol/server';
import {
  CancelledError,
  type LogEntry,
  type ProgressUpdate,
  type TesseronError,
} from '@tesseron/core';
import {
  type ActionResult,
  type ElicitationResult,
  Emitter,
  isRecord,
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
import { inputFor, withoutAddedFields } from '../arguments.js';
import type { Audit } from '../audit-log.js';
import type { McpClient } from '../clients/client.js';
import { CallFiles } from '../files/call-files.js';
import type { HeldBytes } from '../files/held-bytes.js';
import { type FileQuestions, takesFiles, withAdviceForOldSdk } from '../files/path-inputs.js';
import { hasBlocks, withFilesSaved } from '../files/saved-results.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { payloadBudget } from '../message-size.js';
import type { LogRelay } from '../notifications/log-relay.js';
import { ProgressRelay } from '../notifications/progress-relay.js';
import type { Answers } from '../questions/input-rounds.js';
import { QuestionRelay, type QuestionState } from '../questions/question-relay.js';
import type { McpRequest } from '../request.js';
import type { ActionChanges } from './action-changes.js';
import { assertMayRun, needsGatewayConfirmation, planOf, type RunTarget } from './call-plan.js';
import { GatewayConfirmation } from './confirmation.js';
import type { ReplyDelays } from './reply-delays.js';
import { type ToolResults, withNote } from './tool-results.js';

/** What all of one agent's calls share. */
export interface CallServices extends QuestionState {
  readonly schemas: ListedSchemas;
  readonly results: ToolResults;
  readonly changes: ActionChanges;
  readonly replyDelays: ReplyDelays;
  readonly heldBytes: HeldBytes;
  readonly audit: Audit | undefined;
  logsOf(pairing: Pairing): LogRelay;
}

/** A refusal is a value here, because it may come while no request is there to take it. */
type Outcome = CallToolResult | ProtocolError;

/** What a call does: one action, or several steps. */
export interface CallWork {
  readonly pairing: Pairing;
  readonly promisesStructure?: boolean;
  /** After so many rounds of questions in a row, the call is handed back to be waited for. */
  readonly maxRounds?: number;
  /** Never rejects. */
  run(call: ToolCall): Promise<Outcome>;
}

/** Why a request is answered before its call has ended. */
export type Pause = 'asking' | 'running';

/** One call of a tool that runs actions. It spans several MCP requests if it asks on 2026-07-28, or takes long. */
export class ToolCall implements CallListener {
  readonly finished: Promise<Outcome>;
  readonly promisesStructure: boolean;
  readonly #services: CallServices;
  readonly #pairing: Pairing;
  readonly #server: Server;
  readonly #client: McpClient;
  readonly #maxRounds: number;
  readonly #questions: QuestionRelay;
  /** Absent between requests, and once the call is answered. */
  #request: McpRequest | undefined;
  #requestCame: Emitter | undefined;
  #appRequest: AppRequest<ActionResult> | undefined;
  #confirmation: GatewayConfirmation | undefined;
  /** For the gateway's own questions about files. */
  #withdrawn: AbortController | undefined;
  #progress: ProgressRelay | undefined;
  #logs: LogRelay | undefined;
  #toOverall: ((update: ProgressUpdate) => ProgressUpdate) | undefined;
  #roundsInARow = 0;
  #isCancelled: boolean;
  #hasNavigated = false;

  constructor(work: CallWork, request: McpRequest, services: CallServices) {
    this.#services = services;
    this.#pairing = work.pairing;
    this.#server = request.server;
    this.#client = request.client;
    this.#maxRounds = work.maxRounds ?? Infinity;
    this.#isCancelled = request.isCancelled;
    this.#request = request;
    this.#questions = new QuestionRelay(
      request.client,
      (signal) => this.#openRequest(signal),
      services,
    );
    this.promisesStructure = !!work.promisesStructure;
    this.finished = this.#run(work);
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
      if (outcome === 'asking' && ++this.#roundsInARow <= this.#maxRounds) return outcome;
      this.#roundsInARow = 0;
      return outcome === 'asking' ? 'running' : outcome;
    } finally {
      clearTimeout(timer);
      // Over HTTP a request also ends after a normal reply, which must not cancel a call that goes on.
      forgetCancel();
      if (this.#request === request) this.#request = undefined;
    }
  }

  /**
   * The one route by which an action runs, alone or as a step.
   *
   * @param toOverall Turns the action's progress into that of the whole call.
   */
  async runAction(
    target: RunTarget,
    args: unknown,
    toOverall?: (update: ProgressUpdate) => ProgressUpdate,
  ): Promise<ActionResult> {
    const { settings, schemas, audit, heldBytes } = this.#services;
    const { pairing, action } = target;
    const client = this.#client;
    const finish = audit?.begin('call', client.profile.agent);
    const shaped = schemas.ofAction(pairing, action, client);
    const files = new CallFiles(heldBytes, settings);
    this.#toOverall = toOverall;
    try {
      if (this.#isCancelled) throw new CancelledError();
      let input = inputFor(shaped, withoutAddedFields(args, client, shaped.schema), settings);
      assertMayRun(target);
      if (client.files.paths && takesFiles(pairing, action)) {
        input = await files.attach(input, target, client.files.paths, this.#fileQuestions());
        if (this.#isCancelled) throw new CancelledError();
      }
      const plan = planOf(target, input, client, this, files);
      if (needsGatewayConfirmation(target, client)) {
        this.#confirmation = new GatewayConfirmation(action.name, client.profile);
        await this.#confirmation.ask(input, this);
      }
      this.#appRequest = pairing.request(plan);
      const answer = await this.#appRequest.result;
      const result: ActionResult = isRecord(answer) ? answer : {};
      this.#hasNavigated ||= result.navigated === true;
      finish?.({ app: pairing.handle, action: action.name });
      if (!hasBlocks(result)) return result;
      return await withFilesSaved(result, client, settings, (reference) => files.sent(reference));
    } catch (thrown) {
      const error = toTesseronError(thrown);
      finish?.({ app: pairing.handle, action: action.name, error });
      throw withAdviceForOldSdk(error, pairing, action);
    } finally {
      files.release();
      this.#appRequest = this.#confirmation = this.#toOverall = undefined;
    }
  }

  missingCapabilities(error: TesseronError): ClientCapabilities | undefined {
    return this.#questions.missingCapabilities(error);
  }

  openQuestions(): Record<string, InputRequest> {
    return this.#questions.rounds?.next(payloadBudget(this.#services.settings)) ?? {};
  }

  cancel(): void {
    this.#isCancelled = true;
    this.#confirmation?.withdraw();
    this.#withdrawn?.abort(new CancelledError());
    if (this.#appRequest) this.#pairing.requests.cancel(this.#appRequest);
  }

  progress(update: ProgressUpdate): void {
    this.#progress ??= new ProgressRelay(this.#services.settings, () => this.#request);
    this.#progress.report(this.#toOverall?.(update) ?? update);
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

  #fileQuestions(): FileQuestions {
    this.#withdrawn ??= new AbortController();
    const { signal } = this.#withdrawn;
    return {
      roots: () => this.#questions.roots(signal),
      confirm: async (question) => {
        signal.throwIfAborted();
        const schema = { type: 'object', properties: {} } as const;
        return (await this.ask({ question, schema }, signal)).action === 'accept';
      },
    };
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

  async #run(work: CallWork): Promise<Outcome> {
    const { changes } = this.#services;
    const actionsBefore = changes.namesOf(this.#pairing);
    const outcome = await work.run(this);
    if (outcome instanceof Error) return outcome;
    const note = changes.noteFor(this.#pairing, this.#client, actionsBefore, this.#hasNavigated);
    return withNote(outcome, note, this.#client);
  }
}
