import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { gatewayEnv } from './gateway-process.js';
import { freePort } from './ports.js';

export async function busyPort(): Promise<number> {
  const port = await freePort();
  const server = createServer().listen(port, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return port;
}

/** The build that `npm test` did is current, so this one finds nothing to do and writes nothing. */
export function runStart(env: Record<string, string>, [command = '', ...args]: string[]) {
  const child = spawn(command, args, { env: gatewayEnv(env), detached: true });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  // Every process that it starts inherits stderr, which so closes only when the last has gone.
  const allGone = once(child, 'close').then(([code]) => code);
  onTestFinished(async () => {
    if (!child.stderr.closed) process.kill(-Number(child.pid), 'SIGTERM');
    await allGone;
  });
  const ready = () =>
    expect.poll(() => output.stdout + output.stderr, { timeout: 50_000 }).toContain('Ctrl-C');
  const printed = (label: string) => new RegExp(`^${label} +(.*)`, 'm').exec(output.stdout)?.[1];
  return { child, env, output, allGone, ready, printed };
}
