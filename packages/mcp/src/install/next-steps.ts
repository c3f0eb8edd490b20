import { secretPath } from '../helpers/secrets.js';
import { TOKEN_VARIABLE } from './clients.js';
import type { ServerEntry } from './config-format.js';
import type { Surroundings } from './config-places.js';
import { valueAt } from './entry.js';
import type { HttpTarget, InstallRequest } from './request.js';

const LOOPBACK = /^(?:localhost|.+\.localhost|127(?:\.\d+){3}|\[::1\])$/;

/** A line for the person's shell that reads the token that `serve` keeps. */
function lineThatSetsToken({ env, platform }: Surroundings): string {
  const folder = env.TESSERON_STATE_DIR;
  const file = folder && secretPath('token', folder);
  if (platform === 'win32') {
    const path = file ? `'${file.replaceAll("'", "''")}'` : '~\\.tesseron\\token';
    return `$env:${TOKEN_VARIABLE} = Get-Content ${path}`;
  }
  const path = file ? `'${file.replaceAll("'", "'\\''")}'` : '~/.tesseron/token';
  return `export ${TOKEN_VARIABLE}="$(cat ${path})"`;
}

function tokenSteps(
  title: string,
  { url, needsToken, form }: HttpTarget,
  entry: ServerEntry | undefined,
  surroundings: Surroundings,
): string[] {
  const [keys, ours] = form.token;
  const written = valueAt(entry, keys);
  if (written === undefined) return [];
  const field = keys.join('.');
  if (!needsToken) return [`The entry still has ${field}. Remove it, since no token is needed.`];

  const { protocol, hostname } = new URL(url);
  const isLocal = LOOPBACK.test(hostname);
  const steps =
    written === ours
      ? [
          `${title} reads the gateway's token from ${TOKEN_VARIABLE}. Set that where you start it${isLocal ? ':' : '.'}`,
          ...(isLocal ? [`  ${lineThatSetsToken(surroundings)}`] : []),
        ]
      : [`The entry keeps its own ${field}, which now goes to ${hostname}.`];
  if (protocol === 'http:' && !isLocal) {
    steps.push(`The token will travel to ${hostname} unencrypted. Prefer an https URL.`);
  }
  return steps;
}

/** What the person must still do, once the config has this entry. */
export function nextSteps(
  { client, scope, http }: InstallRequest,
  entry: ServerEntry | undefined,
  surroundings: Surroundings,
): string[] {
  const needsTrust = scope && client.needsTrust?.includes(scope);
  return [
    ...(http ? [`Keep tesseron-mcp serve running at ${http.url}.`] : []),
    ...(http ? tokenSteps(client.title, http, entry, surroundings) : []),
    ...(needsTrust ? [`${client.title} uses it only in a folder that you have trusted.`] : []),
    `Restart ${client.title}, open your app, and give the agent the code that it shows.`,
  ];
}
