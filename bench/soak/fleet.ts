import { AppProcess } from '../app-process.js';
import type { Commands } from './app-host.js';
import { holdsPort, startGateway } from './gateways.js';

const GATEWAYS = 3;
const ANSWER_MS = 60_000;

export type NamedAgent = Awaited<ReturnType<typeof startGateway>>;

/** Three gateways on one port, and the apps. App `n` belongs to the agent in slot `n % 3`. */
export class Fleet {
  /** A slot is empty from a kill until its apps are paired again. */
  readonly slots: (NamedAgent | undefined)[] = [];
  readonly indexes: number[];
  claims = 0;
  readonly #host = new AppProcess<Commands>(new URL('app-host.ts', import.meta.url), ANSWER_MS);
  readonly apps = this.#host.ask.bind(this.#host);

  constructor(
    readonly port: number,
    apps: number,
  ) {
    this.indexes = Array.from({ length: apps }, (_, index) => index);
  }

  get agents(): NamedAgent[] {
    return this.slots.filter((agent) => agent !== undefined);
  }

  /** Each agent has an app of each id, so a call that strayed would find one to run in. */
  idOf(index: number): string {
    return `app${Math.floor(index / GATEWAYS)}`;
  }

  agentOf(index: number): NamedAgent | undefined {
    return this.slots[index % GATEWAYS];
  }

  async startGateways(): Promise<void> {
    const starting = Array.from({ length: GATEWAYS }, () => startGateway(this.port));
    this.slots.push(...(await Promise.all(starting)));
  }

  async startApps(calls: number): Promise<void> {
    const ids = this.indexes.map((index) => this.idOf(index));
    await this.apps('start', { url: `ws://127.0.0.1:${this.port}`, ids, calls });
    await Promise.all(this.agents.map((agent, slot) => this.#pairAll(agent, slot)));
  }

  /** Resolves to its slot, which `refill` takes. */
  async killHolder(): Promise<number> {
    const slot = this.slots.findIndex((agent) => agent && holdsPort(agent));
    const holder = this.slots[slot];
    if (!holder) throw new Error('No gateway holds the port.');
    this.slots[slot] = undefined;
    await holder.gateway.stop('SIGKILL');
    return slot;
  }

  async refill(slot: number): Promise<void> {
    const agent = await startGateway(this.port);
    await this.#pairAll(agent, slot);
    this.slots[slot] = agent;
  }

  async close(): Promise<void> {
    this.#host.stop();
    await Promise.all(this.agents.map((agent) => agent.close()));
  }

  async #pairAll(agent: NamedAgent, slot: number): Promise<void> {
    for (const index of this.indexes.filter((each) => each % GATEWAYS === slot)) {
      const reply = await agent.claim(await this.apps('codeOf', index));
      if (reply.value.app_id !== this.idOf(index)) throw new Error(`A claim failed: ${reply.text}`);
      this.claims++;
      await agent.subscribe(`tesseron://${this.idOf(index)}/last`);
    }
  }
}
