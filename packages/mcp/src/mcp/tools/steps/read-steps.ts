import { isRecord, parseJson, toTesseronError } from '@tesseron/core/internal';
import type { Settings } from '../../../settings/table.js';
import { withoutAddedFields } from '../../arguments.js';
import type { McpClient } from '../../clients/client.js';
import { MAX_STEPS } from '../built-in/definitions.js';
import { invalid, mapReferences, quoted } from './references.js';

export interface Step {
  readonly action: string;
  readonly args: unknown;
  readonly quiet: boolean;
  /** The earlier steps that its arguments refer to. */
  readonly uses: ReadonlySet<number>;
}

const FORM = '{ action, args?, quiet? }';

/** Text with no reference is left to the repair that every call gets. */
function readArgs(args: unknown): unknown {
  if (typeof args !== 'string' || !args.includes('"$step"')) return args;
  const parsed = parseJson(args);
  if (parsed === undefined) throw invalid('"args" is text that is not JSON. Pass an object.');
  return parsed;
}

function readStep(given: unknown, index: number, settings: Settings): Step {
  if (!isRecord(given)) throw invalid(`It must be an object: ${FORM}.`);
  const { action, args: written, quiet = false, ...others } = given;
  if (typeof action !== 'string') throw invalid(`"action" must be a string. A step is ${FORM}.`);
  if (typeof quiet !== 'boolean') throw invalid('"quiet" must be true or false.');
  // A field that was ignored could be the action's input, a condition or another app.
  const [other] = Object.keys(others);
  if (other !== undefined) {
    throw invalid(`It has no field ${quoted(other)}. A step is ${FORM}, with the input in "args".`);
  }
  const args = readArgs(written);
  const uses = new Set<number>();
  mapReferences(
    args,
    ({ step }) => {
      if (step < index) return uses.add(step);
      throw invalid(`It refers to step ${step}, which is not an earlier one. Steps count from 0.`);
    },
    settings,
  );
  return { action, args, quiet, uses };
}

/** Refuses whatever can be known to be wrong before a step runs. */
export function readSteps(given: unknown, client: McpClient, settings: Settings): Step[] {
  if (!Array.isArray(given) || !given.length || given.length > MAX_STEPS) {
    throw invalid(`No step ran. "steps" must be a list of 1 to ${MAX_STEPS} of ${FORM}.`);
  }
  return given.map((step, index) => {
    try {
      return readStep(withoutAddedFields(step, client), index, settings);
    } catch (thrown) {
      const error = toTesseronError(thrown);
      error.message = `No step ran, because step ${index} is wrong. ${error.message}`;
      throw error;
    }
  });
}
