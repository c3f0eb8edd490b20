import { join } from 'node:path';
import { messagesApi } from '../models/messages.js';
import type { ScriptedModel } from '../models/scripted-model.js';
import { type Driver, MADE_UP_KEY, PROMPT, withPrefix } from './driver.js';
import { installed, MAIN_PROGRAMS, PLATFORM } from './programs.js';
import { mergeJson, setInJson } from './settings.js';

const PREFIX = 'mcp__tesseron__';
/** On a line of its own, in JSON. */
const DEFERRED_NAME = /(?<=\\nmcp__tesseron__)[\w-]+/g;

const select = (model: ScriptedModel, tool: string): Promise<string> =>
  model.use('ToolSearch', { query: `select:${PREFIX}${tool}` });

/** MCP tools are deferred: the model is told their names, and loads one before it calls it. */
async function load(model: ScriptedModel, tool: string): Promise<void> {
  const isLoaded = (await model.request()).tools.some(({ name }) => name === PREFIX + tool);
  if (!isLoaded) await select(model, tool);
}

const PROGRAM = installed(MAIN_PROGRAMS, `@anthropic-ai/claude-code-${PLATFORM}/claude`);

export const claudeCode: Driver = {
  name: 'claude-code',
  programs: MAIN_PROGRAMS,
  api: messagesApi,
  resumeArgs: ['--continue'],

  prepare: ({ modelUrl, allowsTools, args }) => ({
    command: [
      PROGRAM,
      ...['-p', PROMPT, ...args],
      ...(allowsTools ? ['--allowedTools', 'mcp__tesseron'] : []),
    ],
    env: {
      ANTHROPIC_BASE_URL: modelUrl,
      ANTHROPIC_API_KEY: MADE_UP_KEY,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    },
  }),

  login({ home, project, clientId }) {
    mergeJson(join(home, '.claude', 'settings.json'), { enabledMcpjsonServers: ['tesseron'] });
    setInJson(join(project, '.mcp.json'), ['mcpServers', 'tesseron', 'oauth'], { clientId });
    return { command: [PROGRAM, 'mcp', 'login', 'tesseron'] };
  },

  async tools(model) {
    // The search waits for a server that is still connecting. Names from before that are stale.
    await select(model, 'tesseron__invoke_action');
    const { body } = await model.request();
    const deferred = body.split('still connecting').at(-1)?.match(DEFERRED_NAME) ?? [];
    return [...new Set([...(await withPrefix(PREFIX).tools(model)), ...deferred])];
  },

  async describe(model, tool) {
    await load(model, tool);
    return withPrefix(PREFIX).describe(model, tool);
  },

  async call(model, tool, args) {
    await load(model, tool);
    return model.use(PREFIX + tool, args);
  },
};
