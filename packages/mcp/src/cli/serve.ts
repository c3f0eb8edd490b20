import { startGateway } from '../gateway.js';
import { createLogger } from '../helpers/log.js';
import type { Settings } from '../settings/table.js';
import { exitOnSignals } from './shutdown.js';

export async function runServe(settings: Settings, print: (line: string) => void): Promise<void> {
  const log = createLogger(settings.logLevel);
  const { gateway, settled } = startGateway(settings, log);
  exitOnSignals(gateway, log);
  process.stdout.on('error', () => {});
  const { url, inspectorUrl, token, tokenFile } = await gateway.serveHttp();
  await settled();
  const source = tokenFile ? `the bearer token is in ${tokenFile}` : 'with your bearer token';
  print(`MCP:       ${url} (${token ? source : 'no token: any local program can use it'})`);
  print(`Inspector: ${inspectorUrl}`);
}
