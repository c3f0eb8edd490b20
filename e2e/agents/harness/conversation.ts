import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Driver, Start } from '../drivers/driver.js';
import { ScriptedModel } from '../models/scripted-model.js';
import { assertIsolated } from './isolation.js';

/** The gateway's notice that there is more to fetch, or more to wait for. */
const NOTICE =
  /(?:\n\n\[(?:Cut at|The text has) |^The action is still running).* tesseron__read_resource with (\{.*\})\]?$/;

/** One run of an agent's program, seen from the model's side. */
export class Conversation {
  private constructor(
    private readonly driver: Driver,
    readonly model: ScriptedModel,
    private readonly exited: Promise<unknown>,
  ) {}

  /** Resolves once the model can call the gateway. */
  static async start(
    driver: Driver,
    start: Omit<Start, 'modelUrl'>,
    env: Record<string, string>,
  ): Promise<Conversation> {
    assertIsolated();
    const model = new ScriptedModel(driver.api, join(start.home, 'last-request.json'));
    const prepared = driver.prepare({ ...start, modelUrl: await model.listen() });
    const [program = '', ...args] = prepared.command;
    const logFile = join(start.home, 'agent.log');
    const log = openSync(logFile, 'a');
    const child = spawn(program, args, {
      cwd: start.project,
      env: { ...env, ...prepared.env },
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    const exited = once(child, 'exit').then(([code]) => {
      const output = readFileSync(logFile, 'utf8').slice(-4000);
      model.fail(new Error(`${driver.name} exited with ${code}:\n${output}`));
      model.close();
    });
    const conversation = new Conversation(driver, model, exited);
    await Promise.race([exited, conversation.#findGateway()]);
    await model.request();
    return conversation;
  }

  /** Some agents send their first request before their MCP servers are up. */
  async #findGateway(): Promise<void> {
    for (let tries = 0; tries < 30; tries++) {
      if ((await this.tools()).includes('tesseron__invoke_action')) return;
      await delay(1000);
    }
    throw new Error(`${this.driver.name} never gave the model the gateway's tools.`);
  }

  tools(): Promise<string[]> {
    return this.driver.tools(this.model);
  }

  call(tool: string, args: object = {}): Promise<string> {
    return this.driver.call(this.model, tool, args);
  }

  /** Calls a tool, and does what each notice says. Resolves to the texts, without their notices. */
  async follow(tool: string, args: object = {}): Promise<string[]> {
    const text = await this.call(tool, args);
    const [notice, next] = NOTICE.exec(text) ?? [];
    if (!notice || !next) return [text];
    const rest = await this.follow('tesseron__read_resource', JSON.parse(next));
    return [text.slice(0, -notice.length), ...rest];
  }

  /** The model gives its last answer, and the agent exits. */
  async end(): Promise<void> {
    await this.model.reply({ text: 'Done.' });
    await this.exited;
  }
}
