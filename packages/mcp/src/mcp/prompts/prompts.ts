import type {
  CompleteRequest,
  CompleteResult,
  GetPromptRequest,
  GetPromptResult,
  ListPromptsResult,
} from '@modelcontextprotocol/server';
import { invalidParams, isRecord, type PromptEntry } from '@tesseron/core/internal';
import type { Hub } from '../../agent-state.js';
import type { Pairing } from '../../pairing/pairing.js';
import { sanitizeBlock } from '../../results/tool-content.js';
import { completeArgument, promptArguments } from '../../schemas/prompt-arguments.js';
import { inputFor } from '../arguments.js';
import { assertFits, boundedDescription, pageOfList } from '../message-size.js';
import { toProtocolError } from '../protocol-errors.js';
import type { Era, McpRequest } from '../request.js';

const MAX_COMPLETIONS = 100;

interface Found {
  pairing: Pairing;
  entry: PromptEntry;
}

function find(shownName: string, hub: Hub): Found {
  const route = hub.prompts.route(shownName);
  const entry = route?.pairing.manifest.get('prompts', route.name);
  if (route && entry) return { pairing: route.pairing, entry };
  const text = `No paired app has the prompt "${shownName.slice(0, 200)}". List the prompts again.`;
  throw toProtocolError(invalidParams(text));
}

export function listPrompts(cursor: string | undefined, era: Era, hub: Hub): ListPromptsResult {
  const all = hub
    .listedApps(era)
    .flatMap((pairing) => pairing.manifest.all('prompts').map((entry) => ({ pairing, entry })));
  const toPrompt = ({ pairing, entry }: Found): ListPromptsResult['prompts'][number] => ({
    name: hub.prompts.shownName(pairing, entry.name),
    description: boundedDescription(entry.description, hub.settings),
    arguments: promptArguments(hub.schemas.input(pairing, entry)),
  });
  const { items, more } = pageOfList(all, toPrompt, cursor, hub.settings);
  return { prompts: items, ...more };
}

export async function getPrompt(
  params: GetPromptRequest['params'],
  { client, mcpReq }: McpRequest,
  hub: Hub,
): Promise<GetPromptResult> {
  const { pairing, entry } = find(params.name, hub);
  const { name } = entry;
  const shaped = hub.schemas.input(pairing, entry);
  try {
    // Clients send an empty string for an optional field that the person left blank.
    const required = promptArguments(shaped).filter((field) => field.required);
    const filled = Object.entries(params.arguments ?? {}).filter(
      ([key, value]) => value !== '' || required.some((field) => field.name === key),
    );
    const input = inputFor(shaped, Object.fromEntries(filled), hub.settings);
    const plan = { list: 'prompts', name, method: 'prompts/get', params: { name, input } } as const;
    const answer = await pairing.fetch(plan, mcpReq.signal);
    const given: unknown[] =
      isRecord(answer) && Array.isArray(answer.messages) ? answer.messages : [];
    const messages = given.filter(isRecord).map(({ role, content }) => ({
      role: role === 'assistant' ? ('assistant' as const) : ('user' as const),
      content: sanitizeBlock(content, client.protocolVersion),
    }));
    const description = boundedDescription(entry.description, hub.settings);
    return assertFits({ description, messages }, 'The prompt', hub.settings);
  } catch (error) {
    throw toProtocolError(error, shaped);
  }
}

export function complete({ ref, argument }: CompleteRequest['params'], hub: Hub): CompleteResult {
  // Apps do not say which values a template's variables take.
  if (ref.type !== 'ref/prompt') return { completion: { values: [] } };
  const { pairing, entry } = find(ref.name, hub);
  const values = completeArgument(hub.schemas.input(pairing, entry), argument.name, argument.value);
  const total = values.length;
  return {
    completion: {
      values: values.slice(0, MAX_COMPLETIONS),
      total,
      hasMore: total > MAX_COMPLETIONS,
    },
  };
}
