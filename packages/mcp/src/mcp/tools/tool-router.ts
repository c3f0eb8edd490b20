import {
  type CallToolRequest,
  type CallToolResult,
  type InputRequiredResult,
  inputRequired,
} from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { toTesseronError } from '@tesseron/core/internal';
import { AdvisedError } from '../../helpers/advised-error.js';
import type { AutoClaims } from '../../pairing/auto-claims.js';
import type { PairingAdvice } from '../../pairing/pairing-advice.js';
import type { NameTable } from '../name-table.js';
import type { Answers } from '../questions/input-rounds.js';
import type { McpRequest } from '../request.js';
import type { StartCall } from './action-call.js';
import type { BuiltInTool } from './built-in/built-in-tool.js';
import { READ } from './built-in/definitions.js';
import type { FollowUps } from './follow-ups.js';
import type { SuspendedCalls } from './suspended-calls.js';
import { ToolCall } from './tool-call.js';
import { finished, type ToolResults } from './tool-results.js';

export type CallParams = CallToolRequest['params'];
export type ToolReply = CallToolResult | InputRequiredResult;

export interface RouterParts {
  readonly builtIns: ReadonlyMap<string, BuiltInTool>;
  readonly names: NameTable;
  readonly startCall: StartCall;
  readonly results: ToolResults;
  readonly suspended: SuspendedCalls;
  readonly followUps: FollowUps<ToolCall>;
  readonly autoClaims: AutoClaims;
  readonly advice: PairingAdvice;
  readonly heartbeatMs: number;
}

/** Answers `tools/call`, with a built-in tool or with an app's action. */
export class ToolRouter {
  constructor(private readonly uses: RouterParts) {}

  call(params: CallParams, request: McpRequest): Promise<ToolReply> {
    const arrival = this.uses.autoClaims.beforeCall(params.name, params.arguments?.app_id);
    return arrival?.then(() => this.#call(params, request)) ?? this.#call(params, request);
  }

  #call(params: CallParams, request: McpRequest): Promise<ToolReply> {
    let started: ReturnType<BuiltInTool>;
    try {
      started = this.#start(params, request);
    } catch (error) {
      started = this.#failure(error, request);
    }
    return this.#reply(started, params, request);
  }

  /** On 2026-07-28: the same call again, with answers to its questions. */
  async retry(
    params: CallParams,
    request: McpRequest,
    requestState: unknown,
    answers?: Answers,
  ): Promise<ToolReply> {
    return this.#reply(this.uses.suspended.take(requestState, params), params, request, answers);
  }

  #start({ name, arguments: args = {} }: CallParams, request: McpRequest): ReturnType<BuiltInTool> {
    const builtIn = this.uses.builtIns.get(name);
    if (builtIn) return builtIn(args, request);
    const route = this.uses.names.route(name);
    const action = route?.pairing.manifest.get('actions', route.name);
    if (route && action) {
      return this.uses.startCall(
        { pairing: route.pairing, action, isOwnTool: true },
        args,
        request,
      );
    }
    throw new AdvisedError(
      TesseronErrorCode.ActionNotFound,
      `There is no tool "${name.slice(0, 200)}" now. See tesseron__list_actions. If its app is not paired, ${this.uses.advice.howToPair}.`,
    );
  }

  async #reply(
    started: ReturnType<BuiltInTool>,
    params: CallParams,
    request: McpRequest,
    answers?: Answers,
  ): Promise<ToolReply> {
    const { client, progressToken } = request;
    const heartbeat =
      progressToken === undefined
        ? undefined
        : setInterval(() => request.heartbeat(), this.uses.heartbeatMs);
    try {
      if (!(started instanceof ToolCall)) {
        const result = await Promise.resolve(started).catch((error) =>
          this.#failure(error, request),
        );
        return finished(result, client);
      }
      const outcome = await started.serve(request, answers);
      if (outcome === 'running') return this.#stillRunning(started, params);
      if (outcome !== 'asking') return finished(outcome, client);
      const requestState = this.uses.suspended.suspend(started, params);
      return inputRequired({ inputRequests: started.openQuestions(), requestState });
    } finally {
      clearInterval(heartbeat);
    }
  }

  #stillRunning(call: ToolCall, { name, arguments: given }: CallParams): CallToolResult {
    // It only counts the waits. Gemini CLI takes five equal calls in a row for a loop, and stops.
    const offset = name === READ.name ? (Number(given?.offset) || 0) + 1 : undefined;
    const args = JSON.stringify({
      app_id: call.appId,
      name: this.uses.followUps.keep(call),
      offset,
    });
    const text = `The action is still running. Do not start it again. To wait for its result, call ${READ.name} with ${args}`;
    // A client that was shown an output schema rejects a success with no structure.
    const mustFail = call.promisesStructure && name !== READ.name;
    return { content: [{ type: 'text', text }], ...(mustFail && { isError: true }) };
  }

  #failure(thrown: unknown, { client }: McpRequest): CallToolResult {
    const error = toTesseronError(thrown, TesseronErrorCode.InternalError);
    return this.uses.results.failure(error, 'tesseron', client);
  }
}
