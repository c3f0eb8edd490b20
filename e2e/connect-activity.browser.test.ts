import { expect, test } from 'vitest';
import { accessibilityFaults, buttonOf, focusOf } from './support/control.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

async function openPaired() {
  const page = await pages.open();
  await page.evaluate(async () => {
    tesseron.action('save').handler(() => 'saved');
    tesseron.action('break').handler(() => Promise.reject(Error('<b>No</b> space left.')));
    tesseron.action('sync').handler((_, ctx) => {
      window.ctx = ctx;
      return new Promise((resolve) => {
        window.finish = resolve;
      });
    });
    window.agent = await createTestAgent(tesseron);
    mountConnect();
  });
  const rows = async () =>
    (await page.getByRole('listitem').allInnerTexts()).map((text) => text.replace(/\s+/g, ' '));
  const invoke = (name, input) =>
    page.evaluate((call) => agent.invoke(...call).catch((error) => error.message), [name, input]);
  return { page, rows, invoke };
}

test('shows the latest call, and all of them in the details', async () => {
  const { page, rows, invoke } = await openPaired();
  await invoke('save', { title: '<i>Plan</i>', tags: ['a', 'b'], meta: { deep: {} } });
  await invoke('break');
  expect(await rows()).toEqual(['break by Test agent <b>No</b> space left. Failed']);
  await buttonOf(page, 'Details').click();
  expect(await rows()).toEqual([
    'break by Test agent <b>No</b> space left. Failed',
    'save by Test agent title: <i>Plan</i>, tags: [2], meta: {…} Done',
  ]);
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('shows progress, and keeps the focus through updates', async () => {
  const { page, rows, invoke } = await openPaired();
  const result = invoke('sync');
  await buttonOf(page, 'Stop sync').focus();
  await page.evaluate(() => ctx.progress({ message: 'Uploading', percent: 40 }));
  await page.evaluate(() => ctx.progress({ percent: Number.NaN }));
  await invoke('save');
  expect(await rows()).toEqual(['sync by Test agent Uploading Stop']);
  const bar = page.getByRole('progressbar', { name: 'Progress of sync' });
  expect(await bar.getAttribute('value')).toBe('40');
  expect(await focusOf(page)).toBe('Stop sync');
  expect(await accessibilityFaults(page)).toEqual([]);

  await page.evaluate(() => finish('synced'));
  expect(await result).toBe('synced');
  expect(await rows()).toEqual(['sync by Test agent Done']);
  expect(await focusOf(page)).toBe('Connected to Test agent');
});

test('Stop aborts the handler, and tells the agent who did it', async () => {
  const { page, rows, invoke } = await openPaired();
  const result = invoke('sync');
  await buttonOf(page, 'Stop sync').press('Enter');
  expect(await result).toContain('The user stopped "sync" in the app.');
  expect(await page.evaluate(() => ctx.signal.reason.name)).toBe('CancelledError');
  expect(await rows()).toEqual(['sync by Test agent Stopped']);
});

test('keeps the last 50 calls, and never drops one that runs', async () => {
  const { page, rows, invoke } = await openPaired();
  const result = invoke('sync');
  await page.evaluate(async () => {
    for (let count = 1; count <= 60; count++) await agent.invoke('save', { count });
  });
  await buttonOf(page, 'Details').click();
  const shown = await rows();
  expect(shown).toHaveLength(51);
  expect([shown[0], ...shown.slice(-2)]).toEqual([
    'save by Test agent count: 60 Done',
    'save by Test agent count: 11 Done',
    'sync by Test agent Stop',
  ]);
  await buttonOf(page, 'Stop sync').click();
  await result;
});

test('input of any size or shape takes one short line', async () => {
  const { page, rows, invoke } = await openPaired();
  const { height } = await invoke('save', 7).then(() => page.getByRole('listitem').boundingBox());
  expect(await rows()).toEqual(['save by Test agent 7 Done']);
  await invoke('save', { toString: 1, text: 'long\n'.repeat(200_000) });
  expect((await rows())[0].length).toBeLessThan(235);
  expect((await page.getByRole('listitem').boundingBox()).height).toBe(height);
});
