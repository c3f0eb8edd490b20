import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ServerTesseronClient } from '@tesseron/server';
import { expect, onTestFinished, vi } from 'vitest';
import { useEmbeddedAgent } from '../pairing/support/embedded-agent.js';
import { useFolder } from '../pairing/support/scratch.js';
import { runCli } from '../support/gateway-process.js';
import { freePort } from '../support/ports.js';

/** What outlives an app's process. It answers late, as a database would, unless told otherwise. */
export function memoryStore({ isAsync = true } = {}) {
  const store = {
    text: 'null',
    get record() {
      return JSON.parse(store.text);
    },
    load: () => (isAsync ? Promise.resolve(store.record) : store.record),
    save(record) {
      store.text = JSON.stringify(record);
      return isAsync ? Promise.resolve() : undefined;
    },
  };
  return store;
}

export function reaches(app, condition) {
  return new Promise((resolve) => {
    const check = () => condition(app.getState()) && resolve(app.getState());
    app.subscribe(check);
    check();
  });
}

export const withAgents = (count) => (state) => state.agents?.length === count;

/** One OS user's state folder and port, on which agents and apps come and go. */
export async function useHome() {
  const stateDir = useFolder();
  const port = await freePort();
  const url = `ws://127.0.0.1:${port}`;
  const store = memoryStore();
  const log = [];

  function agent(name = 'claude', { era = 'legacy', ...options } = {}) {
    const onLog = (...parts) => log.push(parts.join(' '));
    return useEmbeddedAgent({ port, stateDir, onLog, ...options }, { era, name });
  }

  /** A shop that has not connected yet. `who` answers with its label. */
  function app(label = 'first', info = {}) {
    const shop = new ServerTesseronClient().app({ id: 'shop', name: 'The shop', ...info });
    shop.action('who').handler(() => label);
    onTestFinished(() => shop.disconnect({ keep: true }));
    return shop;
  }

  const connect = (shop, remember = store) => shop.connect(url, { remember });

  async function claim(claimant, shop, code, count = 1) {
    expect(await claimant.claim(code)).not.toMatchObject({ isError: true });
    await reaches(shop, (state) => state.remembered?.length === count);
  }

  return {
    stateDir,
    port,
    url,
    store,
    log,
    agent,
    app,
    connect,
    claim,
    cli: (...args) => runCli([...args, '--state-dir', stateDir]),
    files: (ending = '') =>
      readdirSync(join(stateDir, 'apps'))
        .filter((name) => name.endsWith(ending))
        .map((name) => join(stateDir, 'apps', name)),

    /** Starts an app that may have to wait for its agent. */
    open(label, remember = store, info = {}) {
      const shop = app(label, info);
      connect(shop, remember).catch(() => {});
      return shop;
    },

    /** Gives one code, and leaves nothing running. */
    async pairOnce(shop = app(), remember = store) {
      const first = await agent();
      await claim(first, shop, (await connect(shop, remember)).claimCode);
      await shop.disconnect({ keep: true });
      await first.close();
    },
  };
}

export const eventually = (check) => vi.waitFor(check, { timeout: 10_000 });
