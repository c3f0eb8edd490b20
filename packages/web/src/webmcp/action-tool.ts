import {
  type ActionEntry,
  type CallableApp,
  type Caller,
  invoke,
  isRecord,
  type JsonSchema,
  mayTakeFiles,
  messageOf,
  toJsonText,
} from '@tesseron/core/internal';
import { PICK, withFilesDescribed } from '@tesseron/core/internal/files';
import type { Tool } from './model-context.js';

const BROWSER_AGENT: Omit<Caller, 'invocationId'> = {
  agent: { id: 'webmcp', name: 'Browser agent' },
  capabilities: { sampling: false, elicitation: false, subscriptions: false },
};

let calls = 0;

/** A name that WebMCP would refuse gets a hash of the original, so that no two become the same. */
function toToolName(name: string): string {
  if (/^[\w.-]{1,128}$/.test(name)) return name;
  let hash = 0;
  for (const character of name) hash = (hash * 31 + (character.codePointAt(0) ?? 0)) >>> 0;
  return `${name.replace(/[^\w.-]+/g, '_').slice(0, 120)}_${hash.toString(36)}`;
}

function allowsObject(schema: JsonSchema): boolean {
  const { type, enum: values, anyOf, oneOf } = schema;
  if (type) return [type].flat().includes('object');
  const options = anyOf ?? oneOf;
  return Array.isArray(options) ? options.filter(isRecord).some(allowsObject) : !values;
}

function wrap({ $schema, $defs, ...input }: JsonSchema): JsonSchema {
  return { $schema, $defs, type: 'object', properties: { input }, required: ['input'] };
}

const howToGiveFile = (takesText: boolean): string =>
  takesText ? 'a data: URL.' : `"${PICK}" for the user to choose it, or a data: URL.`;

async function run(
  registry: CallableApp,
  name: string,
  input: unknown,
  signal: AbortSignal | undefined,
): Promise<unknown> {
  const caller = { ...BROWSER_AGENT, invocationId: `webmcp-${++calls}` };
  const invocation = invoke(registry, name, input, caller);
  const cancel = (): void => invocation.abort();
  if (signal?.aborted) cancel();
  signal?.addEventListener('abort', cancel);
  try {
    const { output = '', content, structuredContent } = await invocation.result;
    if (content) return { content, structuredContent };
    return typeof output === 'string' ? output : toJsonText(output);
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}

/** The WebMCP tool for an action. It runs whichever handler has the name at the time of the call. */
export function toTool(entry: ActionEntry, registry: CallableApp): Tool {
  const { name, description, annotations = {} } = entry;
  const inputSchema = mayTakeFiles(entry.inputSchema)
    ? withFilesDescribed(entry.inputSchema, howToGiveFile)
    : entry.inputSchema;
  // A tool's input is always an object.
  const isWrapped = !allowsObject(inputSchema);
  return {
    name: toToolName(name),
    title: annotations.title,
    description: description || name,
    inputSchema: isWrapped ? wrap(inputSchema) : inputSchema,
    annotations: {
      readOnlyHint: !!annotations.readOnly,
      consequentialHint: !!(annotations.destructive || annotations.requiresConfirmation),
      untrustedContentHint: !!annotations.untrustedContent,
    },
    async execute(given = {}, options) {
      try {
        const input = isWrapped && isRecord(given) ? given.input : given;
        return await run(registry, name, input, options?.signal);
      } catch (error) {
        // Returned, because the browser drops the message of anything thrown.
        return { isError: true, content: [{ type: 'text', text: messageOf(error) }] };
      }
    },
  };
}
