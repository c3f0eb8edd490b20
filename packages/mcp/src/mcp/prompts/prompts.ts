import type {
  CompleteRequest,
  CompleteResult,
  GetPromptRequest,
  GetPromptResult,
  ListPromptsResult,
  Prompt,
} from '@modelcontextprotocol/server';
import { invalidParams, isRecord, type PromptEntry } from '@tesseron/core/internal';
import type { Pairing } from '../../pairing/pairing.js';
import { sanitizeBlock } from '../../results/tool-content.js';
import { completeArgument, promptArguments } from '../../schemas/prompt-arguments.js';
import type { Settings } from '../../settings/table.js';
import { inputFor } from '../arguments.js';
import type { McpClient } from '../clients/client.js';
import { type ListEntry, ListPages } from '../list-pages.js';
import type { ListedApps } from '../listed-apps.js';
import type { ListedSchemas } from '../listed-schemas.js';
import { boundedDescription, sendable } from '../message-size.js';
import type { NameTable } from '../name-table.js';
import { toProtocolError } from '../protocol-errors.js';
import type { McpRequest } from '../request.js';

const MAX_COMPLETIONS = 100;

interface Found {
  pairing: Pairing;
  entry: PromptEntry;
}

/** Lists, fills in and completes the prompts of paired apps. */
export class Prompts {
  readonly #pages: ListPages<Prompt>;

  constructor(
    private readonly apps: ListedApps,
    private readonly names: NameTable,
    private readonly schemas: ListedSchemas,
    private readonly settings: Settings,
  ) {
    this.#pages = new ListPages(settings);
  }

  list(cursor: string | undefined, client: McpClient): ListPromptsResult {
    const entries = this.apps.shownTo(client).flatMap((pairing) =>
      pairing.manifest.all('prompts').map(
        (entry): ListEntry<Prompt> => ({
          key: this.names.shownName(pairing, entry.name),
          toItem: () => this.#toPrompt({ pairing, entry }),
        }),
      ),
    );
    const { items, more } = this.#pages.page(entries, cursor);
    return { prompts: items, ...more };
  }

  async get(params: GetPromptRequest['params'], request: McpRequest): Promise<GetPromptResult> {
    const { pairing, entry } = this.#find(params.name);
    const { name } = entry;
    const shaped = this.schemas.ofPrompt(pairing, entry);
    try {
      // Clients send an empty string for an optional field that the person left blank.
      const required = promptArguments(shaped).filter((field) => field.required);
      const filled = Object.entries(params.arguments ?? {}).filter(
        ([key, value]) => value !== '' || required.some((field) => field.name === key),
      );
      const input = inputFor(shaped, Object.fromEntries(filled), this.settings);
      const plan = {
        list: 'prompts',
        name,
        method: 'prompts/get',
        params: { name, input },
      } as const;
      const answer = await pairing.fetch(plan, request);
      const given: unknown[] =
        isRecord(answer) && Array.isArray(answer.messages) ? answer.messages : [];
      const messages = given.filter(isRecord).map(({ role, content }) => ({
        role: role === 'assistant' ? ('assistant' as const) : ('user' as const),
        content: sanitizeBlock(content, request.client),
      }));
      const description = boundedDescription(entry.description, this.settings);
      return sendable({ description, messages }, 'The prompt', this.settings);
    } catch (error) {
      throw toProtocolError(error, shaped);
    }
  }

  complete({ ref, argument }: CompleteRequest['params']): CompleteResult {
    // Apps do not say which values a template's variables take.
    if (ref.type !== 'ref/prompt') return { completion: { values: [] } };
    const { pairing, entry } = this.#find(ref.name);
    const all = completeArgument(
      this.schemas.ofPrompt(pairing, entry),
      argument.name,
      argument.value,
    );
    const values = all.slice(0, MAX_COMPLETIONS);
    return { completion: { values, total: all.length, hasMore: all.length > values.length } };
  }

  #toPrompt({ pairing, entry }: Found): Prompt {
    return {
      name: this.names.shownName(pairing, entry.name),
      description: boundedDescription(entry.description, this.settings),
      arguments: promptArguments(this.schemas.ofPrompt(pairing, entry)),
    };
  }

  #find(shownName: string): Found {
    const route = this.names.route(shownName);
    const entry = route?.pairing.manifest.get('prompts', route.name);
    if (route && entry) return { pairing: route.pairing, entry };
    const text = `No paired app has the prompt "${shownName.slice(0, 200)}". List the prompts again.`;
    throw toProtocolError(invalidParams(text));
  }
}
