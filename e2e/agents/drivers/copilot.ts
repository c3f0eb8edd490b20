import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messagesApi } from '../models/messages.js';
import { type Driver, MADE_UP_KEY, PROMPT, withPrefix } from './driver.js';
import { installed, MORE_PROGRAMS, PLATFORM } from './programs.js';
import { mergeJson, setInJson } from './settings.js';

const PROGRAM = installed(MORE_PROGRAMS, `@github/copilot-${PLATFORM}/copilot`);

export const copilot: Driver = {
  name: 'copilot',
  programs: MORE_PROGRAMS,
  api: messagesApi,
  resumeArgs: ['--continue'],

  prepare({ home, project, modelUrl, allowsTools, args }) {
    mergeJson(join(home, '.copilot', 'config.json'), { trustedFolders: [project] });
    return {
      command: [
        PROGRAM,
        ...['-p', PROMPT, ...args],
        ...(allowsTools ? ['--allow-tool', 'tesseron'] : []),
      ],
      env: {
        COPILOT_OFFLINE: 'true',
        COPILOT_AUTO_UPDATE: 'false',
        COPILOT_PROVIDER_TYPE: 'anthropic',
        COPILOT_PROVIDER_BASE_URL: modelUrl,
        COPILOT_PROVIDER_API_KEY: MADE_UP_KEY,
        // Or it has the model summarise the long results.
        COPILOT_PROVIDER_MAX_PROMPT_TOKENS: '2000000',
        COPILOT_MODEL: 'scripted',
      },
    };
  },

  login({ home, clientId }) {
    const file = join(home, '.copilot', 'mcp-config.json');
    setInJson(file, ['mcpServers', 'tesseron', 'oauthClientId'], clientId);
    // It logs in by itself as it starts, and says nothing when it has.
    const stored = (): string => `${readdirSync(dirname(file), { recursive: true })}`;
    return { command: [PROGRAM], isDone: () => stored().includes('.tokens.json') };
  },

  ...withPrefix('tesseron-'),
};
