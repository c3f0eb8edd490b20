import {
  type CallToolRequest,
  type CallToolResult,
  type InputRequiredResult,
  inputRequired,
} from '@modelcontextprotocol/server';
import { TesseronErrorCode } from '@tesseron/core';
import { toTesseronError } from '@tesseron/core/internal';
import { AdvisedError } from '../../helpers/advised-error.js';
import type { NameTable } from '../name-table.js';
import type { Answers } from '../questions/input-rounds.js';
import type { McpRequest } from '../request.js';
import type { BuiltInTool } from './built-in/built-in-tool.js';
import type { SuspendedCalls } from './suspended-calls.js';
import { type StartCall, ToolCall } from './tool-call.js';
import { failureResult } from './tool-results.js';

export type CallParams = CallToolRequest['params'];
export type ToolReply = CallToolResult | InputRequiredResult;

/** Answers `tools/call`, with a built-in tool or with an app's action. */
export class ToolRouter {
  constructor(
    private readonly builtIns: ReadonlyMap<string, BuiltInTool>,
    private readonly names: NameTable,
    private readonly startCall: StartCall,
    private readonly suspended: SuspendedCalls,
  ) {}

  async call(params: CallParams, request: McpRequest): Promise<ToolReply> {
    let started: ReturnType<BuiltInTool>;
    try {
      started = this.#start(params, request);
      if (!(started instanceof ToolCall)) return await started;
    } catch (error) {
      return failureResult(toTesseronError(error, TesseronErrorCode.InternalError));
    }
    return this.#serve(started, params, request);
  }

  /** On 2026-07-28: the same call again, with answers to its questions. */
  async retry(
    params: CallParams,
    request: McpRequest,
    requestState: unknown,
    answers?: Answers,
  ): Promise<ToolReply> {
    return this.#serve(this.suspended.take(requestState, params), params, request, answers);
  }

  #start({ name, arguments: args = {} }: CallParams, request: McpRequest): ReturnType<BuiltInTool> {
    const builtIn = this.builtIns.get(name);
    if (builtIn) return builtIn(args, request);
    const route = this.names.route(name);
    const action = route?.pairing.manifest.get('actions', route.name);
    if (route && action) {
      return this.startCall({ pairing: route.pairing, action, isOwnTool: true }, args, request);
    }
    throw new AdvisedError(
      TesseronErrorCode.ActionNotFound,
      `There is no tool "${name.slice(0, 200)}" now. See tesseron__list_actions. If its app is not paired, ask the user for the claim code that it shows, and call tesseron__claim_session.`,
    );
  }

  async #serve(
    call: ToolCall,
    params: CallParams,
    request: McpRequest,
    answers?: Answers,
  ): Promise<ToolReply> {
    const result = await call.serve(request, answers);
    if (result) return result;
    const requestState = this.suspended.suspend(call, params);
    return inputRequired({ inputRequests: call.openQuestions(), requestState });
  }
}
