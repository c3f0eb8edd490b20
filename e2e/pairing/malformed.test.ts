import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { useBystander } from './support/bystander.js';
import { PORT_ROLES } from './support/embedded-agent.js';
import {
  action,
  callThrough,
  helloRaw,
  named,
  pairRaw,
  roundTrip,
  useRawApp,
} from './support/raw.js';

const BAD_FRAMES = [
  ['{"jsonrpc":', -32700, null],
  ['', -32700, null],
  [Buffer.from('{}'), -32700, null],
  ['null', -32600, null],
  ['7', -32600, null],
  ['[{"jsonrpc":"2.0","id":1,"method":"log"}]', -32600, null],
  ['{"jsonrpc":"2.0","id":{},"method":"log"}', -32600, null],
  ['{"jsonrpc":"1.0","id":"a","method":"log"}', -32600, 'a'],
  ['{"jsonrpc":"2.0","id":"b","method":7}', -32600, 'b'],
  ['{"jsonrpc":"2.0","id":"c","method":"constructor"}', -32601, 'c'],
  ['{"jsonrpc":"2.0","id":"d","method":"__proto__"}', -32601, 'd'],
];

test('a bad frame gets its error, before a hello, before a claim and after one', async () => {
  const agent = await useAgent();
  const expectUndisturbed = await useBystander(agent);
  const paired = await pairRaw(agent);
  for (const app of [await useRawApp(agent.url), (await helloRaw(agent.url)).app, paired.app]) {
    for (const [frame, code, id] of BAD_FRAMES) {
      app.socket.send(frame);
      expect(await app.next(({ error }) => error), `${frame}`).toMatchObject({
        id,
        error: { code },
      });
    }
  }
  expect(await callThrough(agent, paired.app)).toBe('done');
  await expectUndisturbed();
});

test('a bad hello is told what is wrong, and the socket may try again', async () => {
  const agent = await useAgent();
  const expectUndisturbed = await useBystander(agent);
  const app = await useRawApp(agent.url);
  const hellos = [
    [{ protocolVersion: 1 }, 'protocolVersion'],
    [{ app: null }, '"app"'],
    [{ app: { name: 'No id' } }, 'app id'],
    ...['Shop', '1shop', 'my-shop', '__proto__', 'shop\n', 'a'.repeat(201)].map((id) => [
      named(id),
      'app id',
    ]),
    ...['tesseron', 'mcp', 'system'].map((id) => [named(id), 'reserved']),
    [{ actions: {} }, '"actions"'],
    [{ actions: [action('fine'), null] }, 'actions[1]'],
    [{ resources: [{ name: '' }] }, 'resources[0]'],
  ];
  for (const [overrides, named] of hellos) {
    const { error } = await app.hello(overrides);
    expect(error).toMatchObject({ code: -32602, message: expect.stringContaining(named) });
  }
  expect((await app.request('tesseron/hello')).error.code).toBe(-32602);
  expect((await app.hello()).result.claimCode).toBeDefined();
  await expectUndisturbed();
});

test('a broken socket or a stranger on the port disturbs no app', async () => {
  const agent = await useAgent();
  const expectUndisturbed = await useBystander(agent);
  const breakages = [
    ({ socket }) => socket.send(Buffer.from([0xff, 0xfe]), { binary: false }),
    ({ socket }) => socket.send('{}', { mask: false }),
    ({ socket }) => socket._socket.write(Buffer.from([0xff, 0xff, 0xff])),
    ({ socket }) => socket._socket.resetAndDestroy(),
  ];
  for (const breakIt of breakages) {
    const { app, handle } = await pairRaw(agent);
    const call = agent.invoke(handle, 'act');
    await app.next('actions/invoke');
    breakIt(app);
    expect(await call).toMatchObject({
      code: -32010,
      text: expect.stringContaining('may or may not'),
    });
    await app.closed;
  }
  const upgrade = 'GET / HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: ';
  const strangers = [
    ['\u0016\u0003\u0001 not HTTP', 400],
    ['GET / HTTP/1.1\r\nHost: localhost\r\n\r\n', 426],
    [`${upgrade}websocket\r\n\r\n`, 400],
    [`${upgrade}h2c\r\n\r\n`, 400],
  ];
  for (const [bytes, status] of strangers) {
    const socket = connect(agent.port, '127.0.0.1');
    socket.write(bytes);
    expect(`${await once(socket, 'data')}`).toContain(`HTTP/1.1 ${status}`);
    socket.resetAndDestroy();
  }
  await expectUndisturbed();
});

describe.each(Object.entries(PORT_ROLES))('with a gateway that %s', (_role, useAgentInRole) => {
  test('another major version gets -32000 and is closed; any minor is welcome', async () => {
    const { url } = await useAgentInRole();
    for (const protocolVersion of ['2.0.0', '0.9.0', '10.0.0']) {
      const app = await useRawApp(url);
      expect((await app.hello({ protocolVersion })).error.code).toBe(-32000);
      await app.closed;
    }
    const { welcome } = await helloRaw(url, { protocolVersion: '1.7.2', future: {} });
    expect(welcome.protocolVersion).toBe('1.0.0');
  });

  test('a second hello is refused, and costs neither the code nor the pairing', async () => {
    const agent = await useAgentInRole();
    const { app, welcome } = await helloRaw(agent.url);
    expect((await app.hello(named('other'))).error.code).toBe(-32600);
    expect((await agent.claim(welcome.claimCode)).value.app_id).toBe('raw');
    expect((await app.hello(named('other'))).error.code).toBe(-32600);
    expect(await callThrough(agent, app)).toBe('done');
  });

  test('unknown notifications and stray answers are ignored', async () => {
    const { app } = await pairRaw(await useAgentInRole());
    const before = app.frames.length;
    app.send({ method: 'future/thing', params: {} });
    app.send({ method: 'actions/progress' });
    app.send({ id: 999, result: {} });
    app.send({ id: null, error: { code: -32700, message: 'Parse error' } });
    await roundTrip(app);
    expect(app.frames).toHaveLength(before + 1);
  });

  test('a bad list is refused, and the last good one stays', async () => {
    const agent = await useAgentInRole();
    const { app } = await pairRaw(agent);
    app.send({ method: 'actions/list_changed', params: { actions: [{ name: 7 }] } });
    expect((await app.next(({ error }) => error)).error.code).toBe(-32602);
    expect(await callThrough(agent, app)).toBe('done');
  });
});
