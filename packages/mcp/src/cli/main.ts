import { homedir } from 'node:os';
import { messageOf } from '@tesseron/core/internal';
import { printable } from '../helpers/log.js';
import type { InstallContext } from '../install/index.js';
import { settingsFromCommandLine } from '../settings/resolve.js';
import { UsageError } from '../settings/usage-error.js';
import { VERSION } from '../version.js';

const print = (line: string): void => void process.stdout.write(`${line}\n`);

/** Each command loads its own code, so that none pays for another's. */
async function run(argv: string[], cliPath: string): Promise<number | undefined> {
  const { env, execPath: nodePath, argv0, platform } = process;
  const [first = '', ...rest] = argv;
  const [command, flags] = first.startsWith('-') ? ['', argv] : [first, rest];
  const machine = (): InstallContext => ({
    cliPath,
    nodePath,
    argv0,
    cwd: process.cwd(),
    env,
    platform,
    home: homedir(),
    print,
  });

  if (command === 'install')
    return (await import('../install/index.js')).runInstall(flags, machine());
  if (command === 'help' || flags.includes('--help') || flags.includes('-h')) {
    print((await import('./help.js')).helpText());
    return 0;
  }
  if (flags.includes('--version') || flags.includes('-v')) {
    print(VERSION);
    return 0;
  }
  if (command === 'forget') {
    const [app = '-', ...options] = flags;
    if (app.startsWith('-')) throw new UsageError('Name the app: tesseron-mcp forget <app id>.');
    (await import('./apps.js')).runForget(app, settingsFromCommandLine(options, env), print);
    return 0;
  }
  if (!['', 'serve', 'doctor', 'apps'].includes(command)) {
    throw new UsageError(
      `Unknown command ${JSON.stringify(command)}. Use serve, install, doctor, apps or forget, or see --help.`,
    );
  }
  const settings = settingsFromCommandLine(flags, env);
  if (command === 'doctor') return (await import('./doctor.js')).runDoctor(settings, machine());
  if (command === 'apps') (await import('./apps.js')).runApps(settings, print);
  else if (command === 'serve') await (await import('./serve.js')).runServe(settings, print);
  else await (await import('./stdio.js')).runStdio(settings);
  return undefined;
}

export function main(argv: string[], cliPath: string): void {
  // A closed stderr must not take the gateway down.
  process.stderr.on('error', () => {});
  run(argv, cliPath).then(
    (exitCode) => {
      process.exitCode = exitCode;
    },
    (error) => {
      const exitCode = error instanceof UsageError ? 2 : 1;
      process.stderr.write(`tesseron-mcp: ${printable(messageOf(error))}\n`, () =>
        process.exit(exitCode),
      );
    },
  );
}
