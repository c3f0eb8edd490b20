import type { Prompt, Tool } from '@modelcontextprotocol/client';
import type { ActionAnnotations } from '@tesseron/core';
import type { JsonSchema } from '@tesseron/core/internal';
import type { Connection } from './connection.js';
import { callForJson } from './long-text.js';

interface Described {
  appId: string;
  name: string;
  /** The app's own words, which may be none. */
  description?: string;
}

export interface ActionEntry extends Described {
  kind: 'action';
  inputSchema: JsonSchema;
  annotations?: ActionAnnotations;
  /** Absent where the gateway lists only its built-in tools. */
  tool?: string;
  /** The tool as `tools/list` gives it. */
  listed?: Tool;
}

export interface ResourceEntry extends Described {
  kind: 'resource';
  uri?: string;
  uriTemplate?: string;
}

export interface PromptEntry extends Described {
  kind: 'prompt';
  listed?: Prompt;
}

export type Entry = ActionEntry | ResourceEntry | PromptEntry;

interface AppIdentity {
  app_id: string;
  name: string;
  description?: string;
  origin: string;
  /** Set while the app is away. */
  status?: string;
}

export interface App extends AppIdentity {
  entries: Entry[];
}

export interface Catalog {
  apps: App[];
  tools: Tool[];
}

interface AppSummary extends AppIdentity {
  actions?: ActionEntry[];
  resources?: ResourceEntry[];
  prompts?: PromptEntry[];
}

async function listAll<Item>(connection: Connection, list: 'tools' | 'prompts'): Promise<Item[]> {
  type Page = Record<typeof list, Item[]> & { nextCursor?: string };
  let items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await connection.request<Page>(`${list}/list`, { cursor });
    items = items.concat(page[list]);
    cursor = page.nextCursor;
  } while (cursor);
  return items;
}

function byName<Item extends { name: string }>(items: Item[]): Map<string | undefined, Item> {
  return new Map(items.map((item) => [item.name, item]));
}

/** Joins what the apps declared with what the gateway's lists make of it. */
export async function loadCatalog(connection: Connection): Promise<Catalog> {
  const { apps } = await callForJson<{ apps: AppSummary[] }>(connection, 'tesseron__list_actions');
  const tools = await listAll<Tool>(connection, 'tools');
  const listedTools = byName(tools);
  const listedPrompts = byName(await listAll<Prompt>(connection, 'prompts'));

  const toApp = ({ actions = [], resources = [], prompts = [], ...app }: AppSummary): App => {
    const appId = app.app_id;
    const entries = [
      ...actions.map((action): Entry => {
        return { ...action, appId, kind: 'action', listed: listedTools.get(action.tool) };
      }),
      ...resources.map((resource): Entry => ({ ...resource, appId, kind: 'resource' })),
      ...prompts.map((prompt): Entry => {
        return { ...prompt, appId, kind: 'prompt', listed: listedPrompts.get(prompt.name) };
      }),
    ];
    return { ...app, entries };
  };
  return { apps: apps.map(toApp), tools };
}
