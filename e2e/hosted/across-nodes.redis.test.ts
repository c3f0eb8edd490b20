import { expect, test } from 'vitest';
import { deferred } from '../support/fixtures.js';
import { sharedSite } from './support/site.js';

const site = sharedSite({
  nodes: 2,
  args: [
    '--max-wait-ms',
    '300',
    '--max-result-characters',
    '1000',
    '--max-message-bytes',
    '100000',
  ],
});
const argumentsIn = ({ text }) => JSON.parse(/\{.*\}/.exec(text)[0]);

test('a new session for each call, on any node, changes nothing', async () => {
  const app = await site.useTab(site.signedIn(), 1);
  const release = deferred();
  app.action('slow').handler(() => release.then(() => `${'x'.repeat(1500)}the end`));
  const tokens = await site.login().approveIn(app);
  const callAnew = async (at, name, args) => {
    const agent = await site.agent(tokens, at);
    const reply = await agent.call(name, args);
    await agent.client.transport.terminateSession();
    await agent.close();
    return reply;
  };

  const handedBack = await callAnew(0, 'shop__slow');
  expect(handedBack.text).toMatch(/still running/);
  release.resolve();
  const read = (at, reply) => callAnew(at, 'tesseron__read_resource', argumentsIn(reply));
  let page = handedBack;
  while (/still running/.test(page.text)) page = await read(1, page);
  expect((await read(0, page)).text).toMatch(/^x+the end$/);
});

test('a session that its client has ended is not brought back', async () => {
  const tokens = await site.login().approveIn(await site.useTab(site.signedIn()));
  const { client } = await site.useAgent(tokens);
  const { sessionId } = client.transport;
  await client.transport.terminateSession();
  for (const id of [sessionId, 'v1.made.up']) {
    expect((await site.knock(tokens.access_token, 1, { 'mcp-session-id': id })).status).toBe(404);
  }
});

test("a file's link works on any node, until its grant is revoked", async () => {
  const app = await site.useTab(site.signedIn(), 1);
  const bytes = Buffer.alloc(3_000_000, 'abcdefg\xff', 'latin1');
  app.action('export').handler(() => new Blob([bytes], { type: 'application/zip' }));
  const agent = await site.useAgent(await site.login().approveIn(app), 0);
  let reply = await agent.call('shop__export');
  while (/still running/.test(reply.text))
    reply = await agent.call('tesseron__read_resource', argumentsIn(reply));
  const [path] = /\/files\/[\w-]+\/[\w-]+/.exec(JSON.stringify(reply.content));

  for (const { url } of site.nodes) {
    const response = await fetch(url + path);
    expect(response.headers.get('content-disposition')).toMatch(/^attachment/);
    expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
    expect((await fetch(`${url}${path}x`)).status).toBe(404);
  }
  await app.revokeAgent(app.getState().hosted.agents[0].id);
  await expect.poll(async () => (await fetch(site.node(1).url + path)).status).toBe(404);
});
