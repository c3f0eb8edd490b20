import type { CallToolResult } from '@modelcontextprotocol/server';
import { type ProgressUpdate, TesseronError } from '@tesseron/core';
import { type ActionEntry, toTesseronError } from '@tesseron/core/internal';
import { until } from '../../../helpers/until.js';
import { notOffered } from '../../../pairing/failures.js';
import type { Pairing } from '../../../pairing/pairing.js';
import type { McpClient } from '../../clients/client.js';
import { hasBlocks, withFilesSaved } from '../../files/saved-results.js';
import type { NameTable } from '../../name-table.js';
import { findAction } from '../built-in/find-action.js';
import type { CallServices, CallWork, ToolCall } from '../tool-call.js';
import type { Step } from './read-steps.js';
import { quoted } from './references.js';
import { StepResults } from './step-results.js';

/** For a view that opens without `ctx.navigate`. A misspelt name costs this wait too. */
const ACTION_WAIT_MS = 3000;
/** Claude Code drops the middle of an error past 10 000 characters, and the cause comes first. */
const KNOWN_AGENT_RESULTS_BYTES = 4000;

const range = (first: number, last: number): string =>
  first === last ? `Step ${first}` : `Steps ${first} to ${last}`;

/** Runs steps in order, each at most once, until one fails. */
export class StepRun implements CallWork {
  /** The official client gives up after ten, and would never learn which steps had run. */
  readonly maxRounds = 10;
  readonly #results: StepResults;

  constructor(
    readonly pairing: Pairing,
    private readonly steps: readonly Step[],
    private readonly client: McpClient,
    private readonly toolNames: NameTable,
    private readonly services: CallServices,
  ) {
    this.#results = new StepResults(steps, services.settings);
  }

  async run(call: ToolCall): Promise<CallToolResult> {
    const { pairing } = this;
    for (const [index, step] of this.steps.entries()) {
      let action: ActionEntry | undefined;
      try {
        const args = this.#results.argumentsOf(step);
        action = await this.#actionOf(step, index);
        const toOverall = this.#progressOf(action, index);
        call.progress(toOverall({}));
        this.#results.add(await call.runAction({ pairing, action, isStep: true }, args, toOverall));
      } catch (thrown) {
        return this.#failure(toTesseronError(thrown), step, action);
      }
    }
    return this.services.results.valueOrFile(this.#results.toReply(), pairing.handle, this.client);
  }

  async #actionOf(step: Step, index: number): Promise<ActionEntry> {
    const { pairing } = this;
    const { changes, settings } = this.services;
    const find = (): ActionEntry | undefined => findAction(pairing, step.action, this.toolNames);
    const waitMs = index ? Math.min(ACTION_WAIT_MS, settings.absentMs) : 0;
    await until(changes.changed, () => find() || pairing.hasEnded, waitMs);
    const action = find();
    if (!action) throw notOffered(pairing.handle, 'actions', step.action);
    return action;
  }

  /** Each step has an equal share of the whole. */
  #progressOf({ name }: ActionEntry, index: number): (update: ProgressUpdate) => ProgressUpdate {
    const { length } = this.steps;
    const label = `${name} (${index + 1} of ${length})`;
    return ({ percent = 0, message, data }) => ({
      percent: (100 * index + Math.max(0, Math.min(percent, 100))) / length,
      message: message ? `${label}: ${message}` : label,
      data,
    });
  }

  /** Always a result: after a protocol error, a client might send all the steps again. */
  async #failure(
    cause: TesseronError,
    step: Step,
    action: ActionEntry | undefined,
  ): Promise<CallToolResult> {
    const { pairing, client } = this;
    const { results, schemas, settings } = this.services;
    const failed = this.#results.count;
    const last = this.steps.length - 1;
    const summary = [
      `Step ${failed} (${quoted(step.action)}) ${action ? 'failed' : 'could not start'}.`,
      failed > 0 && `${range(0, failed - 1)} ran and must not be sent again: the results follow.`,
      failed < last && `${range(failed + 1, last)} did not run.`,
    ];
    // A copy, because one error may fail several calls.
    const message = `${summary.filter(Boolean).join(' ')}\n${cause.message}`;
    const error = Object.assign(new TesseronError(cause.code, ''), cause, { message });
    const input = action && schemas.ofAction(pairing, action, client);
    const failure = results.failure(error, pairing.handle, client, input);
    if (!failed) return failure;

    const { pageSize } = client.limits;
    const page = { ...pageSize, bytes: pageSize.bytes && KNOWN_AGENT_RESULTS_BYTES };
    const reply = this.#results.toReply();
    const shown = hasBlocks(reply) ? await withFilesSaved(reply, client, settings) : reply;
    const { content } = results.value(shown, pairing.handle, client, page);
    return { ...failure, content: [...failure.content, ...content] };
  }
}
