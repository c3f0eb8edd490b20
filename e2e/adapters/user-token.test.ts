// @vitest-environment happy-dom
import { once } from 'node:events';
import { JsonRpcDispatcher } from '@tesseron/core/internal';
import { WebTesseronClient } from '@tesseron/web';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { bundle, FRAMEWORKS } from './bundle.js';
import { connection } from './scene.js';
import { stageFor } from './stage.js';

/** Opens every tab's socket as a hosted gateway does, and records the token that each has shown. */
async function useTokenTaker() {
  const server = new WebSocketServer({ port: 0, host: '127.0.0.1' });
  await once(server, 'listening');
  const tokens = [];
  let peer: JsonRpcDispatcher;
  server.on('connection', (socket) => {
    const own = new JsonRpcDispatcher((message) => socket.send(JSON.stringify(message)));
    peer = own;
    socket.on('message', (data) => own.receive(JSON.parse(String(data))));
    own.on('hosted/open', ({ userToken }) => {
      tokens.push(userToken);
      return { connectorUrl: 'https://agents.example/mcp', agents: [] };
    });
  });
  const client = new WebTesseronClient().app({ id: 'notes', name: 'Notes' });
  onTestFinished(() => client.disconnect().then(() => server.close()));
  const url = `ws://127.0.0.1:${server.address().port}/apps`;
  return { client, url, tokens, askAgain: () => peer.request('hosted/token', {}) };
}

describe.each(FRAMEWORKS)('useConnection in %s', (framework) => {
  const mount = stageFor(framework);

  test('shows a user token that comes late, and then calls the latest on the same socket', async () => {
    const { client, url, tokens, askAgain } = await useTokenTaker();
    const parts = ({ token }) => [connection({ url, userToken: token && (() => token) })];
    const app = await mount({ client, parts });
    await expect.poll(app.statuses).toEqual(['open']);
    await app.set({ token: 'first' });
    await expect.poll(() => tokens).toEqual([undefined, 'first']);
    await app.set({ token: 'second' });
    expect(await askAgain()).toBe('second');
    expect(tokens).toHaveLength(2);
  });
});

test.each(FRAMEWORKS.filter((name) => /react/i.test(name)))(
  'ConnectButton in %s dials with its latest user token, and keeps it out of the markup',
  async (framework) => {
    const { client, url, tokens, askAgain } = await useTokenTaker();
    const { open } = await bundle('./drivers/react-signed-in.jsx', framework, 'client');
    const page = document.body.appendChild(document.createElement('div'));
    const { render, close } = open(client, url, page);
    onTestFinished(close);
    render('first');
    await expect.poll(() => tokens).toEqual(['first']);
    render('second');
    expect(await askAgain()).toBe('second');
    expect(page.innerHTML).not.toMatch(/token/i);
  },
);
