import { expect, test } from 'vitest';
import { deferred, never } from '../support/fixtures.js';
import { sharedSite } from './support/site.js';

const site = sharedSite({ nodes: 2 });
const agentsOf = (app) => app.getState().hosted.agents;

test.each(['legacy', 'modern'])('revoking a %s agent holds at once, on every node', async (era) => {
  const user = site.signedIn();
  const app = await site.useTab(user, 0);
  const login = site.login(1);
  const revoked = await login.approveIn(app);
  const kept = await site.login(0).approveIn(app);
  const started = deferred();
  app.action('hold').handler((_, { signal }) => never(started.resolve(signal)));
  const agent = await site.useAgent(revoked, 1, { era });
  const held = agent.call('shop__hold');
  const signal = await started;
  const otherTab = await site.useTab(user, 1);

  await app.revokeAgent(agentsOf(app)[0].id);
  expect(agentsOf(app)).toHaveLength(1);
  for (const at of [0, 1]) {
    expect((await site.knock(revoked.access_token, at)).status).toBe(401);
    expect((await site.knock(kept.access_token, at)).status).toBe(200);
  }
  expect(await (await login.refresh(revoked)).json()).toMatchObject({ error: 'invalid_grant' });
  expect((await held).text).toMatch(/may or may not have taken effect/);
  await expect.poll(() => signal.aborted).toBe(true);
  await expect
    .poll(() => agentsOf(otherTab))
    .toEqual(agentsOf(app).map((each) => expect.objectContaining({ id: each.id })));
});

test("nobody can revoke another user's agent", async () => {
  const app = await site.useTab(site.signedIn(), 0);
  const tokens = await site.login().approveIn(app);
  const stranger = await site.useTab(site.signedIn(), 1);
  await expect.poll(() => agentsOf(app)).toHaveLength(1);
  await stranger.revokeAgent(agentsOf(app)[0].id);
  expect((await site.knock(tokens.access_token)).status).toBe(200);
});

test('a client that gives its refresh token back leaves the list', async () => {
  const app = await site.useTab(site.signedIn(), 0);
  const login = site.login(1);
  const { refresh_token: token, access_token } = await login.approveIn(app);
  await expect.poll(() => agentsOf(app)).toHaveLength(1);
  await login.post('/oauth/revoke', { token, client_id: login.clientId });
  await expect.poll(() => agentsOf(app)).toEqual([]);
  expect((await site.knock(access_token)).status).toBe(401);
});
