import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { startGateway } from './children.js';

const CLI = fileURLToPath(new URL('../../packages/hosted/bin/tesseron-hosted.js', import.meta.url));
const LISTENING = /Agents add (\S+) and apps dial ([^\s"]+)".*\n/;

/**
 * Its log is JSON, for machines. A person needs only what went wrong.
 *
 * @param {string} line
 * @returns {void}
 */
function showTrouble(line) {
  if (!/"level":"(warn|error)"/.test(line)) return;
  console.error(`tesseron-hosted: ${JSON.parse(line).message}`);
}

/**
 * Runs `tesseron-hosted` with its grants on disk.
 *
 * @param {number} port
 * @param {() => void} onExit
 * @returns {Promise<{ connectorUrl: string, appsUrl: string }>}
 */
export async function startHostedNode(port, onExit) {
  // There is no other node to drain to.
  const args = ['--port', `${port}`, '--log-level', 'info', '--drain-ms', '0'];
  const { printed, stdout } = await startGateway(CLI, args, LISTENING, onExit);
  for (const line of printed.split('\n').slice(0, -1)) showTrouble(line);
  createInterface(stdout).on('line', showTrouble);
  const [, connectorUrl = '', appsUrl = ''] = LISTENING.exec(printed) ?? [];
  return { connectorUrl, appsUrl };
}
