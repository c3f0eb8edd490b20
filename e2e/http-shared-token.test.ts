import { expect, test } from 'vitest';
import { helloRaw, resumeRaw, roundTrip } from './pairing/support/raw.js';
import { pair, useApp } from './support/fixtures.js';
import { Served } from './support/http.js';

test('an app learns of the client that claimed it, though another speaks while it reloads', async () => {
  const served = await Served.use();
  const claimant = await served.useAgent({ name: 'claimant' });
  const other = await served.useAgent({ name: 'other' });
  const { app, welcome } = await helloRaw(claimant.url);
  await app.drop();
  const claiming = claimant.claim(welcome.claimCode);
  // The claim is waiting by the time that a later request of the same client is answered.
  await claimant.toolNames();
  await other.toolNames();
  const reloaded = (await resumeRaw(claimant.url, welcome)).app;
  await claiming;
  await roundTrip(reloaded);
  expect((await reloaded.next('tesseron/claimed')).params.agent.name).toBe('claimant');
});

test.each([
  ['legacy', 'twin', 'twin'],
  ['modern', 'first', 'second'],
])("a %s client's read does not hide a change from another's wait", async (era, ...names) => {
  const served = await Served.use();
  const [first, second] = await Promise.all(names.map((name) => served.useAgent({ era, name })));
  const app = useApp();
  let count = 0;
  app.resource('count').read(() => count);
  await pair(first, app);
  await Promise.all([first.read('shop', 'count'), second.read('shop', 'count')]);
  count++;
  await first.read('shop', 'count');
  const waited = await second.read('shop', 'count', { wait_ms: 5000 });
  expect(waited.content).toEqual([{ type: 'text', text: '1' }]);
});

test('a new session waits from the last read by a client of its name', async () => {
  const served = await Served.use();
  const earlier = await served.useAgent();
  const app = useApp();
  let count = 0;
  app.resource('count').read(() => count);
  await pair(earlier, app);
  await earlier.read('shop', 'count');
  count++;
  const waited = await (await served.useAgent()).read('shop', 'count', { wait_ms: 5000 });
  expect(waited.content).toEqual([{ type: 'text', text: '1' }]);
});
