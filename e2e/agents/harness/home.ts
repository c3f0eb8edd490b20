import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { CLI, GatewayProcess } from '../../support/gateway-process.js';
import { freePort } from '../../support/ports.js';
import type { Driver, Start } from '../drivers/driver.js';
import { NODE_22 } from '../drivers/programs.js';
import { Conversation } from './conversation.js';
import { SYSTEM_PATH } from './isolation.js';

export const TRANSPORTS = ['stdio', 'HTTP'] as const;

export interface HomeOptions {
  transport?: (typeof TRANSPORTS)[number];
  installOptions?: string[];
  gatewayFlags?: string[];
  /** A hosted gateway's URL, in place of a local gateway. */
  connectorUrl?: string;
  /** Another agent's home, whose folder and port this agent uses too. */
  sharedWith?: Home;
}

/**
 * A new home folder and project, where `install` has added the gateway to one agent. Its
 * conversations share whatever the agent and the gateway store.
 *
 * @example
 * const home = await Home.create(claudeCode);
 * await (await home.start()).end();
 * const resumed = await home.start({ args: claudeCode.resumeArgs });
 */
export class Home {
  readonly project: string;
  readonly env: Record<string, string>;
  #httpGateway: GatewayProcess | undefined;

  private constructor(
    private readonly driver: Driver,
    readonly folder: string,
    /** The port that apps dial. */
    readonly port: number,
  ) {
    this.project = join(folder, 'project');
    mkdirSync(this.project, { recursive: true });
    this.env = { HOME: folder, PATH: `${dirname(NODE_22)}:${SYSTEM_PATH}` };
  }

  static async create(driver: Driver, options: HomeOptions = {}): Promise<Home> {
    const { transport = 'stdio', installOptions = [], gatewayFlags = [], sharedWith } = options;
    const folder =
      sharedWith?.folder ?? mkdtempSync(join(tmpdir(), `${driver.name}-${transport}-`));
    const home = new Home(driver, folder, sharedWith?.port ?? (await freePort()));
    const flags = ['--port', `${home.port}`, ...gatewayFlags];
    let entry = ['--', ...flags];
    if (options.connectorUrl) entry = ['--url', options.connectorUrl, '--no-auth'];
    else if (transport === 'HTTP') entry = ['--url', await home.#serve(flags)];
    await home.cli('install', driver.name, ...installOptions, ...entry);
    return home;
  }

  /** The address that apps dial. */
  get url(): string {
    return `ws://127.0.0.1:${this.port}`;
  }

  /** Runs `tesseron-mcp` in the project. Resolves to what it printed. */
  async cli(...args: string[]): Promise<string> {
    const options = { cwd: this.project, env: this.env };
    return (await promisify(execFile)(process.execPath, [CLI, ...args], options)).stdout;
  }

  start(options: Partial<Pick<Start, 'allowsTools' | 'args'>> = {}): Promise<Conversation> {
    const start = { home: this.folder, project: this.project, allowsTools: true, args: [] };
    return Conversation.start(this.driver, { ...start, ...options }, this.env);
  }

  async close(): Promise<void> {
    await this.#httpGateway?.stop();
  }

  /** Starts `serve`, and sets the variable that `install` asks for. Resolves to the URL. */
  async #serve(flags: string[]): Promise<string> {
    const state = join(this.folder, '.tesseron');
    this.#httpGateway = new GatewayProcess(['serve', '--http-port', '0', ...flags], {
      TESSERON_STATE_DIR: state,
    });
    const url = await this.#httpGateway.printed(/MCP: +(\S+) /);
    this.env.TESSERON_TOKEN = readFileSync(join(state, 'token'), 'utf8').trim();
    return url;
  }
}
