import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { GatewayProcess } from '../../support/gateway-process.js';
import { freePort } from '../../support/ports.js';

export const HOSTED_CLI = fileURLToPath(
  new URL('../../../packages/hosted/bin/tesseron-hosted.js', import.meta.url),
);

/** `tesseron-hosted` as a process, with a state folder of its own. It keeps its port through restarts. */
export class HostedNode {
  readonly stateDir = mkdtempSync(join(tmpdir(), 'tesseron-hosted-'));
  process!: GatewayProcess;
  /** All that it has logged, through restarts. */
  log = '';

  private constructor(
    readonly port: number,
    private readonly args: string[],
    private readonly env: Record<string, string>,
  ) {}

  static async start(
    args: string[] = [],
    {
      port,
      env = {},
    }: { port?: number | undefined; env?: Record<string, string> | undefined } = {},
  ): Promise<HostedNode> {
    const node = new HostedNode(port ?? (await freePort()), args, env);
    await node.run();
    return node;
  }

  get url(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  get appsUrl(): string {
    return `ws://127.0.0.1:${this.port}/apps`;
  }

  /** Starts it, or after `kill()`, starts it again. */
  async run(args = this.args): Promise<void> {
    const own = ['--port', `${this.port}`, '--state-dir', this.stateDir];
    this.process = new GatewayProcess([...own, ...args], this.env, HOSTED_CLI);
    this.process.child.stdout.on('data', (chunk) => {
      this.log += chunk;
    });
    await this.process.printed(/Listening on port/);
  }

  signal(signal: NodeJS.Signals): void {
    this.process.child.kill(signal);
  }

  kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    return this.process.stop(signal);
  }

  async stop(): Promise<void> {
    await this.kill();
    rmSync(this.stateDir, { recursive: true, force: true });
  }
}
