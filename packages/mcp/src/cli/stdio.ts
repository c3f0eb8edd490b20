import { startGateway } from '../gateway.js';
import { createLogger } from '../helpers/log.js';
import type { Settings } from '../settings/table.js';
import { StdioTransport } from '../transports/stdio/stdio-transport.js';
import { exitOnSignals } from './shutdown.js';

const PARENT_CHECK_MS = 1000;

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Serves MCP on stdio until the agent goes, in whichever way it does. */
export async function runStdio(settings: Settings): Promise<void> {
  const { stdin, stdout, ppid } = process;
  const log = createLogger(settings.logLevel);
  const { gateway, setPaused, connectStdio } = startGateway(settings, log);
  const exit = exitOnSignals(gateway, log);

  stdin.on('end', () => exit('stdin ended'));
  stdin.on('error', () => exit('stdin broke'));
  stdout.on('error', () => exit('stdout broke'));
  setInterval(() => {
    // Windows keeps the old parent id, so there the process itself is looked for.
    if (process.ppid !== ppid || !isRunning(ppid)) exit('the parent process has gone');
  }, PARENT_CHECK_MS).unref();

  if (stdin.isTTY)
    log.info('Waiting for an MCP client on stdin. To try an app by hand, run: tesseron-mcp serve');
  await connectStdio(new StdioTransport(stdin, stdout, settings, setPaused));
}
