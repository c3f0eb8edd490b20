import { type ActionDefinition, content } from '@tesseron/core';
import { ANSWER_TIMEOUT_MS, Content, isRecord, parseJson } from '@tesseron/core/internal';
import type { ListedTool, ModelContext } from './model-context.js';

type Block = Record<string, unknown>;

const isBlock = (value: unknown): value is Block =>
  isRecord(value) &&
  ['text', 'image', 'audio', 'resource', 'resource_link'].includes(value.type as string);

function toPart(block: Block): Content | string {
  const { type, text, data, mimeType } = block;
  if (type === 'text' && typeof text === 'string') return text;
  const isMedia = type === 'image' || type === 'audio';
  return isMedia && typeof data === 'string' && typeof mimeType === 'string'
    ? content[type](data, mimeType)
    : JSON.stringify(block);
}

/** The browser turns every result into text. This takes back what can be had without loss. */
function fromText(text: string): unknown {
  if (text === 'undefined') return undefined;
  const value = parseJson(text);
  return typeof value === 'object' && JSON.stringify(value) === text ? value : text;
}

/** Many tools answer in the shape of an MCP result, which is also their only way to say why not. */
function toOutput(result: unknown): unknown {
  const value = typeof result === 'string' ? fromText(result) : result;
  if (!isRecord(value) || !Array.isArray(value.content)) return value;
  const { content: blocks, isError, structuredContent, _meta, ...others } = value;
  if (Object.keys(others).length || !blocks.every(isBlock)) return value;
  const parts = blocks.map(toPart);
  const texts = parts.filter((part) => typeof part === 'string');
  if (isError) throw Error(texts.join('\n') || 'The tool failed, and gave no reason.');
  if (isRecord(structuredContent)) {
    // A client that ignores structured content reads the blocks, so there has to be one.
    const shown = parts.length ? parts : [JSON.stringify(structuredContent)];
    return new Content(content.all(...shown).blocks, structuredContent);
  }
  if (!parts.length) return structuredContent ?? value;
  return texts.length === parts.length ? texts.join('\n') : content.all(...parts);
}

/** The browser fills in such a form, and the call lasts until the person submits it. */
function waitsForPerson(name: string): boolean {
  const forms = document.querySelectorAll('form[toolname]:not([toolautosubmit])');
  return Array.from(forms).some((form) => form.getAttribute('toolname') === name);
}

/** The action for a WebMCP tool. */
export function toAction(tool: ListedTool, context: ModelContext): ActionDefinition {
  const { name, title, description, inputSchema, annotations } = tool;
  const schema = typeof inputSchema === 'string' ? parseJson(inputSchema) : inputSchema;
  return {
    name,
    description,
    inputJsonSchema: isRecord(schema) ? schema : undefined,
    annotations: {
      title: title || undefined,
      untrustedContent: annotations?.untrustedContentHint || undefined,
      readOnly: annotations?.readOnlyHint || undefined,
      requiresConfirmation: annotations?.consequentialHint || undefined,
    },
    timeoutMs: waitsForPerson(name) ? ANSWER_TIMEOUT_MS : undefined,
    handler: async (input, { signal }) =>
      toOutput(await context.executeTool?.(tool, input ?? {}, { signal })),
  };
}
