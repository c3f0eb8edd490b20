import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import {
  Client,
  StreamableHTTPClientTransport,
  type Transport,
} from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { freePort } from '../../e2e/support/ports.js';
import type { Project } from './project.js';
import { USER_ENV } from './run.js';

const TOKEN = 'check';
const TIMEOUT_MS = 120_000;

const envFor = (project: Project): Record<string, string> => ({
  ...USER_ENV,
  TESSERON_STATE_DIR: join(project.folder, 'state'),
  TESSERON_LOG_LEVEL: 'warn',
});

/** Runs a program until it prints a line that matches, and for as long as `use` takes after that. */
async function whileRunning(
  project: Project,
  [command = '', ...args]: string[],
  wanted: RegExp,
  use: (printed: string) => Promise<void>,
): Promise<void> {
  const child = spawn(command, args, {
    cwd: project.folder,
    env: envFor(project),
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: TIMEOUT_MS,
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  try {
    for await (const line of createInterface(child.stdout)) {
      const printed = wanted.exec(line)?.[1];
      if (printed) return await use(printed);
    }
    throw new Error(`${command} ${args.join(' ')} ended before it was ready.`);
  } finally {
    child.kill();
    await exited;
  }
}

async function completeCall(project: Project, transport: Transport, port: number): Promise<void> {
  const client = new Client({ name: 'check', version: '1.0.0' });
  const app = [...project.runtime, 'app.js', `ws://127.0.0.1:${port}`];
  try {
    await client.connect(transport);
    await whileRunning(project, app, /^Code: (.+)/, async (code) => {
      await client.callTool({ name: 'tesseron__claim_session', arguments: { code } });
      const { content } = await client.callTool({ name: 'sums__add', arguments: { a: 2, b: 3 } });
      assert.deepEqual(content, [{ type: 'text', text: '5' }]);
    });
  } finally {
    await client.close();
  }
}

async function checkOverHttp(project: Project, command: string[]): Promise<void> {
  const port = await freePort();
  await whileRunning(project, [...command, `${port}`], /^Inspector: (.+)/, async (link) => {
    const page = await (await fetch(link)).text();
    const files = Array.from(page.matchAll(/(?:src|href)="(.+?)"/g), ([, path = '']) => path);
    assert.ok(files.includes('inspector.js'), `The inspector is missing: ${page}`);
    for (const path of files) assert.equal((await fetch(new URL(path, link))).status, 200, path);

    const requestInit = { headers: { authorization: `Bearer ${TOKEN}` } };
    const transport = new StreamableHTTPClientTransport(new URL('mcp', link), { requestInit });
    await completeCall(project, transport, port);
  });
}

export async function checkStdio(project: Project): Promise<void> {
  const port = await freePort();
  const [command = '', ...args] = [...project.gateway, '--port', `${port}`];
  const gateway = { command, args, cwd: project.folder, env: envFor(project) };
  await completeCall(project, new StdioClientTransport(gateway), port);
}

export function checkServe(project: Project): Promise<void> {
  const flags = ['--http-port', '0', '--token', TOKEN, '--port'];
  return checkOverHttp(project, [...project.gateway, 'serve', ...flags]);
}

export function checkEmbedded(project: Project): Promise<void> {
  return checkOverHttp(project, [...project.runtime, 'gateway.cjs', TOKEN]);
}
