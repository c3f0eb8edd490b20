import {
  type CallToolResult,
  type InputRequiredResult,
  inputRequired,
} from '@modelcontextprotocol/server';
import type { AgentCapabilities, AgentIdentity, LogEntry, ProgressUpdate } from '@tesseron/core';
import {
  type ActionEntry,
  type ActionResult,
  type ElicitationResult,
  toTesseronError,
} from '@tesseron/core/internal';
import type { Hub } from '../../agent-state.js';
import type {
  AppRequest,
  CallListener,
  PersonQuestion,
  SampleQuestion,
} from '../../pairing/app-request.js';
import type { Pairing } from '../../pairing/pairing.js';
import { isSameProfile } from '../../protocol/app-sockets.js';
import { inputFor } from '../arguments.js';
import { payloadBudget } from '../message-size.js';
import type { LogRelay } from '../notifications/log-relay.js';
import { ProgressRelay } from '../notifications/progress-relay.js';
import { QuestionRelay } from '../questions/question-relay.js';
import type { OpenSample } from '../questions/sampling-depth.js';
import { fireAndForget, type McpRequest } from '../request.js';
import { actionResult, failureResult } from './tool-results.js';

export type ToolReply = CallToolResult | InputRequiredResult;

export interface CallTarget {
  /** The tool that the agent called, which a retry must name again. */
  tool: string;
  pairing: Pairing;
  action: ActionEntry;
  /** The tool is the action's own, so the client may have its output schema. */
  isOwnTool?: boolean;
}

/** One run of an action. On 2026-07-28 it can span several MCP requests. */
export class ToolCall implements CallListener {
  readonly tool: string;
  readonly agent: AgentIdentity;
  readonly capabilities: AgentCapabilities;
  readonly #hub: Hub;
  readonly #pairing: Pairing;
  readonly #questions: QuestionRelay;
  readonly #openSamples: readonly OpenSample[];
  readonly #result: Promise<CallToolResult>;
  /** Absent while the call is suspended, and once it is answered. */
  #request: McpRequest | undefined;
  #appRequest: AppRequest<ActionResult> | undefined;
  #progress: ProgressRelay | undefined;
  #logs: LogRelay | undefined;

  constructor(hub: Hub, request: McpRequest, target: CallTarget, args: unknown) {
    const { agent, capabilities } = request.client.profile;
    this.tool = target.tool;
    this.agent = agent;
    this.capabilities = capabilities;
    this.#hub = hub;
    this.#pairing = target.pairing;
    this.#questions = new QuestionRelay(request, hub.settings);
    this.#openSamples = hub.samplingDepth.openNow();
    this.#result = this.#run(request, target, args);
  }

  /** Answers the first request, or a retry that brings answers. */
  async serve(request: McpRequest): Promise<ToolReply> {
    const { signal, inputResponses } = request.mcpReq;
    const { rounds } = this.#questions;
    this.#request = request;
    if (signal.aborted) this.cancel();
    signal.addEventListener('abort', this.cancel);
    try {
      this.#progress?.catchUp();
      rounds?.answer(inputResponses);
      const result = await (rounds ? Promise.race([this.#result, rounds.needed()]) : this.#result);
      this.#logs?.flush();
      if (this.#progress) await this.#hub.beforeReply(this.#progress.finish());
      if (result) return result;
      const inputRequests = rounds?.next(payloadBudget(this.#hub.settings)) ?? {};
      return inputRequired({ inputRequests, requestState: this.#hub.suspendedCalls.suspend(this) });
    } finally {
      // Over HTTP the signal also aborts after a normal reply, which must not cancel a suspended call.
      signal.removeEventListener('abort', this.cancel);
      this.#request = undefined;
    }
  }

  readonly cancel = (): void => {
    if (this.#appRequest) this.#pairing.requests.cancel(this.#appRequest);
  };

  progress(update: ProgressUpdate): void {
    this.#progress ??= new ProgressRelay(this.#hub.settings, () => this.#request);
    this.#progress.report(update);
  }

  log(entry: LogEntry): void {
    this.#logs ??= this.#hub.logsOf(this.#pairing);
    this.#logs.relay(entry, (level, data) =>
      fireAndForget(this.#request?.mcpReq.log(level, data, this.#pairing.handle)),
    );
  }

  sample(question: SampleQuestion, signal: AbortSignal): Promise<unknown> {
    return this.#hub.samplingDepth.within(this.#openSamples, () =>
      this.#questions.sample(question, signal),
    );
  }

  ask(question: PersonQuestion, signal: AbortSignal): Promise<ElicitationResult> {
    const request = this.#request;
    let elicitationId: string | undefined;
    if ('url' in question && request?.era === 'legacy' && request.client.opensUrls) {
      elicitationId = this.#hub.urlQuestions.open(
        this.#pairing,
        question.elicitationId,
        (params) => {
          const notification = { method: 'notifications/elicitation/complete', params };
          fireAndForget(
            this.#request?.mcpReq.notify(notification) ?? request.server.notification(notification),
          );
        },
      );
    }
    return this.#questions.ask(question, signal, elicitationId);
  }

  async #run(request: McpRequest, target: CallTarget, args: unknown): Promise<CallToolResult> {
    const hub = this.#hub;
    const { pairing, action } = target;
    const { agent, capabilities: agentCapabilities } = this;
    const { name } = action;
    const finish = hub.audit?.begin('call', agent);
    const shaped = hub.schemas.input(pairing, action);
    try {
      request.mcpReq.signal.throwIfAborted();
      const input = inputFor(shaped, args, hub.settings);
      // Over HTTP, clients that share a token share the pairing, and the app knows only the claimant.
      const isClaimant = isSameProfile(request.client.profile, pairing.claimedBy);
      const params = isClaimant ? { name, input } : { name, input, agent, agentCapabilities };
      const method = 'actions/invoke';
      this.#appRequest = pairing.request({ list: 'actions', name, method, params, listener: this });
      const result = actionResult(await this.#appRequest.result, target, request, hub);
      finish?.({ app: pairing.handle, action: name });
      return result;
    } catch (thrown) {
      const error = toTesseronError(thrown);
      finish?.({ app: pairing.handle, action: name, error });
      return failureResult(error, shaped);
    }
  }
}
