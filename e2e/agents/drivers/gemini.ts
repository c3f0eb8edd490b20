import { join } from 'node:path';
import { generateContentApi } from '../models/generate-content.js';
import { textOf } from '../models/model-api.js';
import { type Driver, MADE_UP_KEY, PROMPT, withPrefix } from './driver.js';
import { installed, MAIN_PROGRAMS, NODE_22 } from './programs.js';
import { mergeJson } from './settings.js';

const PREFIX = 'mcp_tesseron_';
const WRAPPER = /^<untrusted_context>\n|\n<\/untrusted_context>$/gm;

const SETTINGS = {
  security: { auth: { selectedType: 'gemini-api-key' } },
  privacy: { usageStatisticsEnabled: false },
  telemetry: { enabled: false },
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
};

/** Gemini puts a result between tags, and shows a failed one whole, as JSON. */
function unwrap(shown: string): string {
  const [, failure] = /^MCP tool .* with response: (\[.*\])$/s.exec(shown) ?? [];
  if (!failure) return shown.replace(WRAPPER, '');
  const [{ functionResponse }] = JSON.parse(failure);
  return textOf(functionResponse.response.content);
}

const PROGRAM = [NODE_22, installed(MAIN_PROGRAMS, '@google/gemini-cli/bundle/gemini.js')];

export const gemini: Driver = {
  name: 'gemini',
  programs: MAIN_PROGRAMS,
  api: generateContentApi,
  resumeArgs: ['--resume', 'latest'],

  prepare({ home, project, modelUrl, allowsTools, args }) {
    const folder = join(home, '.gemini');
    mergeJson(join(folder, 'settings.json'), SETTINGS);
    // No MCP server loads in a folder that is not trusted.
    mergeJson(join(folder, 'trustedFolders.json'), { [project]: 'TRUST_FOLDER' });
    return {
      command: [
        ...PROGRAM,
        ...['-p', PROMPT, ...args],
        ...(allowsTools ? ['--approval-mode', 'yolo'] : []),
      ],
      env: { GOOGLE_GEMINI_BASE_URL: modelUrl, GEMINI_API_KEY: MADE_UP_KEY },
    };
  },

  login: () => ({
    command: PROGRAM,
    // Until its commands have loaded, it would send this one to the model.
    typing: [
      [/Type your message/, '/mcp'],
      [/Manage configured/, ' auth tesseron'],
      [/> \/mcp auth tesseron/, ''],
    ],
    isDone: (screen) => screen.includes('Successfully authenticated'),
  }),

  ...withPrefix(PREFIX),
  call: async (model, tool, args) => unwrap(await model.use(PREFIX + tool, args)),
};
