import { expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { useFirefox } from './browsers/firefox.js';
import { useSite } from './browsers/site.js';
import { click, statusOf } from './browsers/tab.js';
import { useWebKit } from './browsers/webkit.js';

const CODE = /[A-Z\d]{4}-[A-Z\d]{2}/;

test.each([
  ['Firefox', useFirefox],
  ['WebKitGTK', useWebKit],
])('%s: claim, call, question, reload and navigation', async (_, useBrowser) => {
  const agent = await useAgent();
  const origin = await useSite(`ws://localhost:${agent.port}`);
  const tab = await useBrowser();

  await tab.goto(`${origin}/first`);
  await expect.poll(() => statusOf(tab)).toMatch(CODE);
  await agent.claim(CODE.exec(await statusOf(tab))[0]);
  const text = 'Größe 🎉'.repeat(500);
  expect((await agent.call('site__echo', { text })).value).toEqual({ text });

  for (const [button, answer] of Object.entries({ Confirm: true, Cancel: false })) {
    const asked = agent.call('site__ask');
    await click(tab, button);
    expect((await asked).value).toBe(answer);
  }

  await tab.reload();
  expect((await agent.call('site__first')).value).toBe('/first');

  const opened = await agent.call('site__open', { path: '/second' });
  expect(opened.isError, opened.text).toBeFalsy();
  expect((await agent.call('site__second')).value).toBe('/second');
  expect(await agent.toolNames()).not.toContain('site__first');

  // The first page may come out of the back/forward cache, with the socket that it had.
  await tab.back();
  await expect.poll(() => agent.toolNames()).toContain('site__first');
  expect((await agent.call('site__first')).value).toBe('/first');
});
