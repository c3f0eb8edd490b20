import { messageOf } from '@tesseron/core/internal';
import { createLogger, helpSection, printable, UsageError, VERSION } from '@tesseron/mcp/internal';
import { startHosted } from '../gateway.js';
import { jsonToStdout } from '../monitoring/json-log.js';
import { reader } from '../settings/settings.js';
import { GATEWAY_LIMITS, HOSTED_LIMITS, SERVER, TOOLS, USERS } from '../settings/table.js';

const USAGE = `Offers a web app to its users' AI agents, at one URL.

Usage:
  tesseron-hosted [options]
  tesseron-hosted --help | --version

Each option is also a variable: --redis-url is TESSERON_REDIS_URL.
The exception is --allow-origin, which is TESSERON_ORIGIN_ALLOWLIST.`;

const helpText = (): string =>
  [
    USAGE,
    helpSection('Server', SERVER),
    helpSection('Users and agents', USERS),
    helpSection('Tools', TOOLS),
    helpSection('Limits', HOSTED_LIMITS),
    helpSection('Limits for each grant', GATEWAY_LIMITS),
  ].join('\n\n');

async function run(argv: string[]): Promise<void> {
  if (argv.includes('--help') || argv.includes('-h')) return console.log(helpText());
  if (argv.includes('--version') || argv.includes('-v')) return console.log(VERSION);
  const given = reader.fromCommandLine(argv, process.env);
  const log = createLogger(given.logLevel, jsonToStdout);
  const gateway = await startHosted(given, log);
  // One lost promise must not end every user's sockets.
  process.on('unhandledRejection', (error) => log.error(`Unexpected: ${messageOf(error)}`));
  let isDraining = false;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      if (isDraining) return;
      isDraining = true;
      log.info(`Draining, after ${signal}.`);
      void gateway.close().finally(() => process.stdout.write('', () => process.exit(0)));
    });
  }
  const { port, connectorUrl, appsUrl } = gateway;
  log.info(`Listening on port ${port}. Agents add ${connectorUrl} and apps dial ${appsUrl}`);
}

export function main(argv: string[]): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  run(argv).catch((error) => {
    process.stderr.write(`tesseron-hosted: ${printable(messageOf(error))}\n`, () =>
      process.exit(error instanceof UsageError ? 2 : 1),
    );
  });
}
