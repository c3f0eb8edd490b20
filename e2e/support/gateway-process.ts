import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(
  new URL('../../packages/mcp/bin/tesseron-mcp.cjs', import.meta.url),
);

/** Keeps tests away from the user's own secrets. A test that remembers an app needs its own folder. */
export const STATE_DIR = join(tmpdir(), `tesseron-tests-${userInfo().username}`);

export function gatewayEnv(extra: Record<string, string> = {}): Record<string, string> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('TESSERON_'));
  return { ...(Object.fromEntries(inherited) as object), TESSERON_STATE_DIR: STATE_DIR, ...extra };
}

/** The real CLI as a child process, with what it has printed. */
export class GatewayProcess {
  readonly child: ChildProcessWithoutNullStreams;
  /** Resolves to the exit code, or to null after a signal. */
  readonly exited: Promise<number | null>;
  stderr = '';

  constructor(args: string[], env: Record<string, string> = {}, program = CLI) {
    this.child = spawn(process.execPath, [program, ...args], { env: gatewayEnv(env) });
    this.child.stdin.on('error', () => {});
    this.child.stderr.on('data', (chunk) => {
      this.stderr += chunk;
    });
    this.exited = once(this.child, 'exit').then(([code]) => code);
  }

  /** Resolves once the log matches. */
  async logged(pattern: RegExp): Promise<void> {
    while (!pattern.test(this.stderr)) {
      if (this.child.stderr.readableEnded) throw new Error(`The gateway exited:\n${this.stderr}`);
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          this.child.stderr.off('data', wake).off('end', wake);
          resolve();
        };
        this.child.stderr.on('data', wake).on('end', wake);
      });
    }
  }

  /** Resolves to the first group of the pattern, once stdout matches it. */
  printed(pattern: RegExp): Promise<string> {
    return new Promise((resolve, reject) => {
      let stdout = '';
      this.child.stdout.on('data', (chunk) => {
        stdout += chunk;
        const match = pattern.exec(stdout);
        if (match) resolve(match[1] ?? match[0]);
      });
      this.child.on('close', () => reject(new Error(`The gateway exited:\n${this.stderr}`)));
    });
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.child.kill('SIGCONT');
    this.child.kill(signal);
    await this.exited;
  }
}

/** Runs a command to its end. */
export async function runCli(
  args: string[],
  env?: Record<string, string>,
): Promise<{ code: number | null; stdout: string; stderr: string }> {
  const gateway = new GatewayProcess(args, env);
  let stdout = '';
  gateway.child.stdout.on('data', (chunk) => {
    stdout += chunk;
  });
  await once(gateway.child, 'close');
  return { code: await gateway.exited, stdout, stderr: gateway.stderr };
}
