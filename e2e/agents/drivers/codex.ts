import { join } from 'node:path';
import { responsesApi } from '../models/responses.js';
import type { ScriptedModel } from '../models/scripted-model.js';
import { type Driver, MADE_UP_KEY, PROMPT } from './driver.js';
import { installed, MAIN_PROGRAMS, NODE_22 } from './programs.js';
import { addOnce } from './settings.js';

const PREFIX = 'mcp__tesseron__';

/** Runs a script in Codex's `exec` tool, and waits on for as long as it says that it is running. */
async function runScript(model: ScriptedModel, script: string): Promise<string> {
  let output = await model.use('exec', script);
  for (;;) {
    const [, cell] = /^Script running with cell ID (\S+)/.exec(output) ?? [];
    if (!cell) return output.replace(/^Script .*?\nOutput:\n+/s, '');
    output = await model.use('wait', { cell_id: cell, yield_time_ms: 60_000 });
  }
}

const PROGRAM = [NODE_22, installed(MAIN_PROGRAMS, '@openai/codex/bin/codex.js')];

export const codex: Driver = {
  name: 'codex',
  programs: MAIN_PROGRAMS,
  api: responsesApi,
  resumeArgs: ['resume', '--last'],

  prepare({ home, project, modelUrl, allowsTools, args }) {
    addOnce(
      join(home, '.codex', 'config.toml'),
      `\n[projects."${project}"]\ntrust_level = "trusted"\n`,
    );
    const settings = [
      'model_provider="scripted"',
      `model_providers.scripted={name="Scripted",base_url="${modelUrl}/v1",env_key="MODEL_KEY",wire_api="responses"}`,
      'analytics.enabled=false',
      'feedback.enabled=false',
      'check_for_update_on_startup=false',
      ...(allowsTools ? ['mcp_servers.tesseron.default_tools_approval_mode="approve"'] : []),
    ];
    return {
      command: [
        ...[...PROGRAM, 'exec'],
        ...settings.flatMap((setting) => ['--config', setting]),
        ...['--skip-git-repo-check', ...args, PROMPT],
      ],
      env: { MODEL_KEY: MADE_UP_KEY },
    };
  },

  login: () => ({
    command: [...PROGRAM, 'mcp', 'login', 'tesseron', '--oauth-client-registration', 'dcr'],
  }),

  async tools(model) {
    const names = await runScript(model, 'text(ALL_TOOLS.map(({ name }) => name).join(" "))');
    return names.match(new RegExp(`(?<=${PREFIX})\\w+`, 'g')) ?? [];
  },

  describe: (model, tool) =>
    runScript(model, `text(ALL_TOOLS.find(({ name }) => name === '${PREFIX}${tool}').description)`),

  // A model could print the whole result instead, which is longer by its escapes.
  call: (model, tool, args) =>
    runScript(
      model,
      `const result = await tools.${PREFIX}${tool}(${JSON.stringify(args)});
       for (const block of result.content) text(block.text);`,
    ),
};
