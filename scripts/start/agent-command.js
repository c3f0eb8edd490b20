import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { shellLine } from '../shell-line.js';

export const CLI = fileURLToPath(
  new URL('../../packages/mcp/bin/tesseron-mcp.cjs', import.meta.url),
);

/**
 * The line that adds this checkout's gateway to Claude Code. The agent will not have this shell's
 * variables, so those that its gateway needs in order to join this one become flags.
 *
 * @param {NodeJS.ProcessEnv} env
 * @returns {string}
 */
export function agentCommand({ TESSERON_PORT: port, TESSERON_STATE_DIR: stateDir }) {
  return shellLine([
    ...['claude', 'mcp', 'add', 'tesseron', '--', process.execPath, CLI],
    ...(port ? ['--port', port] : []),
    ...(stateDir ? ['--state-dir', resolve(stateDir)] : []),
  ]);
}
