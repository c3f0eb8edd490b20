import { describe, expect, test } from 'vitest';
import { deferred, never, pair, useAgent, useApp } from '../support/fixtures.js';
import { freePort } from '../support/ports.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { callThrough, pairRaw, roundTrip, useRawApp } from './support/raw.js';
import { useFolder } from './support/scratch.js';

const holds = ({ gateway }) => gateway.stderr.includes('Listening for apps');

/** Pairs an app that says who it is, and records each code that it shows. */
async function pairNamed(agent, name) {
  const app = useApp('shop');
  const codes = new Set();
  app.subscribe(({ claimCode }) => claimCode && codes.add(claimCode));
  app
    .action('who')
    .annotate({ readOnly: true })
    .handler(() => name);
  await pair(agent, app, { reconnect: true });
  return { app, codes };
}

test('five gateways started at once, with no secret yet, share one port', async () => {
  const options = { port: await freePort(), args: ['--state-dir', `${useFolder()}/new`] };
  const agents = await Promise.all([1, 2, 3, 4, 5].map(() => useAgent(options)));
  expect(agents.filter(holds)).toHaveLength(1);
  await Promise.all(agents.map((agent, index) => pairNamed(agent, `app ${index}`)));
  for (const [index, agent] of agents.entries()) {
    expect((await agent.call('shop__who')).text).toBe(`app ${index}`);
    expect((await agent.call('tesseron__list_actions')).value.apps).toHaveLength(1);
  }
});

describe.each(['SIGTERM', 'SIGKILL'])('on %s', (signal) => {
  test("of the holder, others' apps go on with no new code, and its own get one", async () => {
    const holder = await useAgent();
    const { port } = holder;
    const guests = await Promise.all([useAgent({ port }), useAgent({ port })]);
    const orphan = await pairNamed(holder, 'orphan');
    const [{ app, codes }, second] = await Promise.all(
      guests.map((guest, index) => pairNamed(guest, `app ${index}`)),
    );
    const runs = { write: 0, read: 0 };
    const emitters = [];
    app.action('write').handler(() => ++runs.write && never());
    app
      .action('read')
      .annotate({ readOnly: true })
      .handler(() => (++runs.read > 1 ? 'again' : never()));
    app.resource('cart').subscribe((emit) => {
      emitters.push(emit);
      return () => {};
    });
    await expect.poll(() => guests[0].client.listResources()).toHaveProperty('resources.length', 1);
    await guests[0].subscribe('tesseron://shop/cart');
    const [write, read] = [guests[0].call('shop__write'), guests[0].call('shop__read')];
    await expect.poll(() => runs).toEqual({ write: 1, read: 1 });
    const changes = guests[0].heard('tools/list_changed').length;

    await holder.gateway.stop(signal);
    expect((await write).text).toContain('may or may not');
    expect((await read).text).toBe('again');
    expect((await guests[1].call('shop__who')).text).toBe('app 1');
    expect(guests.filter(holds)).toHaveLength(1);
    expect([runs.write, codes.size, second.codes.size]).toEqual([1, 1, 1]);
    expect(guests[0].heard('tools/list_changed')).toHaveLength(changes);
    await expect.poll(() => guests[0].heard('resources/updated')).toHaveLength(1);
    emitters[1]('tea');
    await expect.poll(() => guests[0].heard('resources/updated')).toHaveLength(2);

    await expect.poll(() => orphan.codes.size).toBe(2);
    expect((await guests[1].claim(orphan.app.getState().claimCode)).value.app_id).toBe('shop_2');
  });

  test('of a gateway that joined, its app stops its work and offers a new code', async () => {
    const holder = await useEmbeddedAgent();
    const guest = await useAgent({ port: holder.port });
    const { app, codes } = await pairNamed(guest, 'mine');
    const running = deferred<AbortSignal>();
    app.action('who').handler((_input, { signal }) => running.resolve(signal) ?? never());
    guest.call('shop__who').catch(() => {});
    const work = await running;

    await guest.gateway.stop(signal);
    await expect.poll(() => codes.size).toBe(2);
    expect(work.aborted).toBe(true);
    expect(app.getState().agent).toBeUndefined();
    expect((await holder.claim(app.getState().claimCode)).value.app_id).toBe('shop');
  });
});

test('a resume that comes before its agent has rejoined waits for it', async () => {
  const holder = await useEmbeddedAgent();
  const late = await useAgent({ port: holder.port });
  const { welcome } = await pairRaw(late);
  late.gateway.child.kill('SIGSTOP');
  await holder.close();
  const successor = await useEmbeddedAgent({ port: holder.port });

  const app = await useRawApp(successor.url);
  const resumed = app.resume(welcome);
  await roundTrip(app);
  late.gateway.child.kill('SIGCONT');
  expect((await resumed).result.sessionId).toBe(welcome.sessionId);
  expect(await callThrough(late, app)).toBe('done');
});

test('the port can change hands again and again', async () => {
  let holder = await useEmbeddedAgent();
  const { port } = holder;
  const agents = [];
  for (let index = 0; index < 4; index++) {
    const agent = await useEmbeddedAgent({ port });
    agents.push({ agent, name: `app ${index}`, ...(await pairNamed(agent, `app ${index}`)) });
  }
  while (agents.length) {
    await holder.close();
    for (const { agent, name, codes } of agents) {
      expect([(await agent.call('shop__who')).text, codes.size]).toEqual([name, 1]);
    }
    const next = agents.findIndex(({ agent }) => `${agent.gateway.log}`.includes('Listening'));
    holder = agents.splice(next, 1)[0].agent;
  }
});
