import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { compileFor, FRAMEWORKS } from './bundle.js';
import { driverOf } from './scene.js';

let browser: Awaited<ReturnType<typeof launchBrowser>>;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

// An automated tab is always visible, so this takes away what a hidden one loses.
test.each(FRAMEWORKS)('%s answers after the render with no frames or timers', async (framework) => {
  const contents = `
    export { mount } from '${driverOf(framework)}';
    export { createTestAgent } from '@tesseron/core/testing';
    export { tesseron } from '@tesseron/web';`;
  const stdin = { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
  const page = await browser.newPage();
  await page.evaluate('requestAnimationFrame = setTimeout = () => 0');
  await page.addScriptTag({
    content: await compileFor(framework, 'client', { stdin, globalName: 'kit' }),
  });

  const seen = await page.evaluate(async () => {
    const agent = await kit.createTestAgent(kit.tesseron);
    const handlers = (set) => ({
      stay: () => set({ count: 1 }),
      async leave() {
        set({ view: 'between' });
        await new Promise((resolve) => new MutationObserver(resolve).observe(document, watched));
        set({ view: 'end', count: 2 });
      },
    });
    const watched = { subtree: true, childList: true, characterData: true };
    const parts = ({ view }, set) =>
      Object.entries(view === 'start' ? handlers(set) : { [view]() {} }).map(([name, handler]) => ({
        kind: 'action',
        name,
        options: { handler },
      }));
    await kit.mount(
      { state: { view: 'start' }, parts },
      document.body.appendChild(document.createElement('div')),
    );

    const after = async (name) => {
      await agent.invoke(name);
      const { count } = JSON.parse(document.querySelector('output').textContent);
      return [count, ...agent.actions.map((action) => action.name)];
    };
    return [await after('stay'), await after('leave')];
  });
  expect(seen).toEqual([
    [1, 'stay', 'leave'],
    [2, 'end'],
  ]);
});
