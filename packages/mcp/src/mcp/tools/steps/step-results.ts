import { TesseronErrorCode } from '@tesseron/core';
import { type ActionResult, type ContentBlock, isRecord, parseJson } from '@tesseron/core/internal';
import { limitError } from '../../../helpers/limit-error.js';
import { toWellFormedJson } from '../../../helpers/well-formed.js';
import { textBlock } from '../../../results/blocks.js';
import type { Settings } from '../../../settings/table.js';
import { bytesOf } from '../../message-size.js';
import type { Step } from './read-steps.js';
import { mapReferences, partOf, type Reference } from './references.js';

interface StepResult {
  readonly value: unknown;
  /** What paths lead into. Alone, an action that returns JSON text looks as if it returned data. */
  readonly data: unknown;
  /** What the value does not hold, such as a picture. */
  readonly blocks: ContentBlock[];
}

const OMITTED: StepResult = { value: null, data: null, blocks: [] };

/** Not the app's own `output`, which lacks the note that says where a file was saved. */
const asText = (blocks: ContentBlock[]): string =>
  blocks.map((block) => (block?.type === 'text' ? block.text : `[${block?.type}]`)).join('\n');

function toStepResult({ output = null, content, structuredContent }: ActionResult): StepResult {
  const blocks = Array.isArray(content) ? content : [];
  if (isRecord(structuredContent))
    return { value: structuredContent, data: structuredContent, blocks };
  const value = blocks.length ? asText(blocks) : output;
  const data = typeof value === 'string' ? (parseJson(value) ?? value) : value;
  return { value, data, blocks: blocks.filter((block) => block?.type !== 'text') };
}

/** The results of the steps that have run, for later steps and for the reply. */
export class StepResults {
  readonly #kept: StepResult[] = [];
  #keptBytes = 0;

  constructor(
    private readonly steps: readonly Step[],
    private readonly settings: Settings,
  ) {}

  get count(): number {
    return this.#kept.length;
  }

  add(answer: ActionResult): void {
    const result = this.#isWanted(this.count) ? toStepResult(answer) : OMITTED;
    this.#kept.push(result);
    this.#keptBytes += bytesOf(result.value) + bytesOf(result.blocks);
  }

  /** The next step's arguments, with values in place of its references. */
  argumentsOf({ args }: Step): unknown {
    const { settings } = this;
    if (this.#keptBytes > settings.maxBacklogBytes) {
      throw limitError('The results so far are too large to hold', 'maxBacklogBytes', settings);
    }
    // Or a short call could multiply one large result without bound.
    let room = settings.maxMessageBytes;
    const resolve = (reference: Reference): unknown => {
      const { value, data } = this.#kept[reference.step] ?? OMITTED;
      const part = reference.path.length ? partOf(data, reference) : value;
      room -= bytesOf(part);
      if (room >= 0) return part;
      const what = 'What its arguments refer to is too large';
      throw limitError(what, 'maxMessageBytes', settings, TesseronErrorCode.InvalidParams);
    };
    return mapReferences(args, resolve, settings);
  }

  /** `{ results }`, and then each step's further blocks. */
  toReply(): ActionResult {
    const shown = this.#kept.map((result, index) => (this.#isWanted(index) ? result : OMITTED));
    const output = { results: shown.map(({ value }) => value) };
    const further = shown.flatMap(({ blocks }, index) =>
      blocks.length ? [textBlock(`From step ${index}:`), ...blocks] : [],
    );
    if (!further.length) return { output };
    return { content: [textBlock(toWellFormedJson(output) ?? ''), ...further] };
  }

  /** After a failure, a model needs even a quiet result to send the steps that are left. */
  #isWanted(index: number): boolean {
    const left = this.steps.slice(this.count);
    return !this.steps[index]?.quiet || left.some(({ uses }) => uses.has(index));
  }
}
