import { expect, onTestFinished } from 'vitest';
import type { Agent, Reply } from '../../support/agent.js';
import { deferred, useAgent } from '../../support/fixtures.js';
import { FlakyApp } from '../../support/flaky-app.js';

/** An app, with what the model says of it. */
export interface Tab {
  client: FlakyApp;
  id: string;
  online: boolean;
  /** The agent that claimed it, even if that has since gone. */
  owner?: Agent;
  /** Absent while a newer claim has its name. */
  handle?: string;
  /** Its agent, or the gateway that knew its code, has gone. */
  orphaned?: boolean;
}

export interface Call {
  agent: Agent;
  action: 'write' | 'read';
  /** Whom the model says the name stood for. */
  target: Tab | undefined;
  /** Nothing has happened that could excuse a failure. */
  undisturbed: boolean;
  finished?: boolean;
  ranIn: Tab[];
  /** Its handler returns once this resolves. */
  release: ReturnType<typeof deferred<void>>;
  /** Absent if the agent's own gateway went. */
  reply: Promise<Reply | undefined>;
}

const pick = <Item>(items: Item[], number: number): Item | undefined =>
  items[number % items.length];

const reaches = (client: FlakyApp, status: string): Promise<void> =>
  expect.poll(() => client.getState().status, { interval: 2 }).toBe(status);

/** Real gateways and apps on one port, beside a model of who may reach what under which name. */
export class World {
  readonly tabs: Tab[] = [];
  readonly calls: Call[] = [];

  constructor(readonly agents: Agent[]) {}

  get liveTabs(): Tab[] {
    return this.tabs.filter(({ orphaned }) => !orphaned);
  }

  async connect(number: number): Promise<void> {
    const id = number % 3 ? 'shop' : 'notes';
    const tab: Tab = { client: new FlakyApp().app({ id, name: id }), id, online: true };
    onTestFinished(() => tab.client.disconnect());
    const run = async (input: unknown): Promise<number> => {
      const call = this.calls[(input as { call: number }).call];
      call.ranIn.push(tab);
      await call.release;
      return this.tabs.indexOf(tab);
    };
    tab.client.action('write').handler(run);
    tab.client.action('read').annotate({ readOnly: true }).handler(run);
    this.tabs.push(tab);
    await tab.client.start(this.agents[0].url);
  }

  async claim(number: number, other: number): Promise<void> {
    const tab = pick(
      this.liveTabs.filter(({ owner, online }) => online && !owner),
      number,
    );
    const agent = this.agents[other % this.agents.length];
    if (!tab) return;
    const handle = this.#firstName(agent, tab.id, ({ online }) => !online);
    const displaced = this.#named(agent, handle);
    if (displaced) displaced.handle = undefined;
    const reply = await agent.claim(tab.client.getState().claimCode);
    expect(reply.value.app_id, reply.text).toBe(handle);
    Object.assign(tab, { owner: agent, handle });
  }

  /** Mostly by a tab's own agent, and sometimes by another. It does not wait for the reply. */
  call(number: number, other: number): void {
    const tab = pick(
      this.liveTabs.filter(({ handle }) => handle),
      number,
    );
    if (!tab?.owner || !tab.handle) return;
    const agent = other % 5 ? tab.owner : this.agents[other % this.agents.length];
    const action = other % 2 ? 'write' : 'read';
    const target = this.#named(agent, tab.handle);
    const release = deferred();
    if (number % 3 === 0) release.resolve();
    const reply = agent
      .call(`${tab.handle}__${action}`, { call: this.calls.length })
      .catch((error) => {
        if (this.agents.includes(agent)) throw error;
        return undefined;
      });
    const undisturbed = target?.online === true;
    this.calls.push({ agent, action, target, undisturbed, ranIn: [], release, reply });
  }

  /** Lets every handler return, and waits for the calls that are not waiting for an app. */
  async finish(): Promise<void> {
    for (const { release } of this.calls) release.resolve();
    const due = this.calls.filter(({ target }) => target?.online !== false);
    await Promise.all(due.map(({ reply }) => reply));
    for (const call of due) call.finished = true;
  }

  async drop(number: number): Promise<void> {
    const tab = pick(
      this.liveTabs.filter(({ online }) => online),
      number,
    );
    if (!tab) return;
    this.#disturb([tab]);
    tab.online = false;
    tab.client.goOffline();
    await reaches(tab.client, 'reconnecting');
  }

  async resume(number: number): Promise<void> {
    const tab = pick(
      this.liveTabs.filter(({ online }) => !online),
      number,
    );
    if (!tab) return;
    tab.online = true;
    if (tab.owner) tab.handle ??= this.#firstName(tab.owner, tab.id, () => false);
    tab.client.goOnline();
    await this.#expectBack(tab);
  }

  /** Ends the holder, or now and then another gateway, and starts a new one in its place. */
  async failover(number: number, other: number): Promise<void> {
    const holder = this.agents.find(({ gateway }) => gateway.stderr.includes('Listening for'));
    const victim = (number % 3 ? holder : pick(this.agents, other)) as Agent;
    this.agents.splice(this.agents.indexOf(victim), 1);
    for (const tab of this.liveTabs) tab.orphaned = (tab.owner ?? holder) === victim;
    this.#disturb(this.tabs.filter(({ orphaned }) => orphaned || victim === holder));
    await victim.gateway.stop(other % 2 ? 'SIGKILL' : 'SIGTERM');
    this.agents.push(await useAgent({ port: victim.port }));
    for (const tab of this.liveTabs) if (tab.online) await this.#expectBack(tab);
  }

  async #expectBack({ client, owner }: Tab): Promise<void> {
    await reaches(client, 'open');
    expect(client.getState().claimCode === undefined).toBe(owner !== undefined);
  }

  #disturb(tabs: Tab[]): void {
    for (const call of this.calls) {
      if (!call.finished && tabs.includes(call.target as Tab)) call.undisturbed = false;
    }
  }

  #named(agent: Agent, name: string): Tab | undefined {
    return this.tabs.find(({ owner, handle }) => owner === agent && handle === name);
  }

  #firstName(agent: Agent, id: string, mayTake: (holder: Tab) => boolean): string {
    for (let number = 1; ; number++) {
      const name = number === 1 ? id : `${id}_${number}`;
      const holder = this.#named(agent, name);
      if (!holder || mayTake(holder)) return name;
    }
  }
}
