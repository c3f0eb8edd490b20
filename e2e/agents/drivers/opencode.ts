import { messagesApi } from '../models/messages.js';
import { type Driver, MADE_UP_KEY, PROMPT, withPrefix } from './driver.js';
import { installed, MORE_PROGRAMS, PLATFORM } from './programs.js';

const PROGRAM = installed(MORE_PROGRAMS, `opencode-${PLATFORM}/bin/opencode`);

export const opencode: Driver = {
  name: 'opencode',
  programs: MORE_PROGRAMS,
  api: messagesApi,
  resumeArgs: ['--continue'],

  // It allows MCP tools by default.
  prepare: ({ modelUrl, args }) => ({
    command: [PROGRAM, ...['run', ...args, PROMPT]],
    env: {
      OPENCODE_CONFIG_CONTENT: JSON.stringify({
        model: 'anthropic/claude-sonnet-4-5',
        provider: { anthropic: { options: { baseURL: `${modelUrl}/v1`, apiKey: MADE_UP_KEY } } },
      }),
      OPENCODE_DISABLE_AUTOUPDATE: 'true',
      OPENCODE_DISABLE_MODELS_FETCH: 'true',
      OPENCODE_DISABLE_DEFAULT_PLUGINS: 'true',
      OPENCODE_DISABLE_LSP_DOWNLOAD: 'true',
    },
  }),

  login: () => ({ command: [PROGRAM, 'mcp', 'auth', 'tesseron'] }),

  ...withPrefix('tesseron_'),
};
