import { expect, test } from 'vitest';
import { buttonOf, focusOf } from './support/control.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

async function offerActions(frame) {
  await frame.evaluate(async () => {
    const schema = z.object({ city: z.string() });
    tesseron.action('confirm').handler((_, ctx) => ctx.confirm({ question: 'Delete it?' }));
    tesseron.action('form').handler((_, ctx) => ctx.elicit({ question: 'Where?', schema }));
    tesseron.action('export').handler(() => new Promise(() => {}));
    window.agent = await createTestAgent(tesseron);
  });
  return (name) => frame.evaluate((name) => agent.invoke(name).catch(String), name);
}

test.each([true, false])('leaves a Radix dialog alone (modal: %s)', async (modal) => {
  // Radix adds a `<style>`, which the policy forbids.
  const page = await pages.open({ bypassCSP: true, withReact: true });
  const invoke = await offerActions(page);
  await page.evaluate((modal) => renderRadixApp({ modal }), modal);
  await buttonOf(page, 'Edit').click();
  await page.getByLabel('Title').fill('Milk');
  // By role, which finds nothing that is hidden from screen readers.
  const question = page.getByRole('dialog', { name: /Delete it|Where/ });

  const confirmed = invoke('confirm');
  await buttonOf(page, 'Confirm').click();
  expect(await confirmed).toBe(true);

  const escaped = invoke('confirm');
  await question.waitFor();
  await page.keyboard.press('Escape');
  expect(await escaped).toBe(false);

  const answered = invoke('form');
  await question.waitFor();
  await page.keyboard.type('Oslo\n');
  expect(await answered).toEqual({ city: 'Oslo' });
  expect(await focusOf(page)).toBe('Title');

  const stopped = invoke('export');
  await buttonOf(page, 'Stop export').click();
  expect(await stopped).toContain('The user stopped');

  expect(await page.getByLabel('Title').inputValue()).toBe('Milk');
  await page.keyboard.press('Escape');
  await expect.poll(() => page.locator('#radix').count()).toBe(0);
});

test('Stop is reachable under showModal(), and a question goes on top', async () => {
  const page = await pages.open();
  const invoke = await offerActions(page);
  await page.evaluate(() => {
    mountConnect();
    document.querySelector('tesseron-connect').style.setProperty('--tesseron-text', 'rgb(1, 2, 3)');
    window.own = document.body.appendChild(document.createElement('dialog'));
    own.append(document.createElement('input'));
    own.style.transform = 'scale(1)';
    own.onclick = () => own.close();
  });
  const stop = buttonOf(page, 'Stop export');
  const first = invoke('export');
  await stop.waitFor();
  await page.evaluate(() => own.showModal());
  await page.locator('dialog .over-modal').waitFor();
  expect(await stop.evaluate((button) => getComputedStyle(button).color)).toBe('rgb(1, 2, 3)');

  const asked = invoke('confirm');
  await buttonOf(page, 'Confirm').click();
  expect(await asked).toBe(true);
  await stop.click();
  expect(await first).toContain('The user stopped');
  expect(await page.evaluate(() => [own.open, own.children.length])).toEqual([true, 1]);

  const second = invoke('export');
  await page.locator('dialog .over-modal').waitFor();
  await page.evaluate(() => own.remove());
  await page.getByRole('region').getByRole('button', { name: 'Stop export' }).click();
  expect(await second).toContain('The user stopped');
});

test('a question is heard although the page has hidden all around the control', async () => {
  const page = await pages.open();
  const invoke = await offerActions(page);
  await page.evaluate(() => {
    mountConnect(tesseron, { container: document.querySelector('#slot') });
    document.querySelector('main').ariaHidden = 'true';
  });
  const asked = invoke('confirm');
  await buttonOf(page, 'Confirm').click();
  expect(await asked).toBe(true);
});

test('a question can be answered in a frame without allow-forms', async () => {
  const page = await pages.open();
  await page.evaluate(async () => {
    const frame = Object.assign(document.createElement('iframe'), { src: '/', height: 500 });
    frame.sandbox = 'allow-scripts allow-same-origin';
    await new Promise((resolve) =>
      document.body.appendChild(frame).addEventListener('load', resolve),
    );
  });
  const [, frame] = page.frames();
  const invoke = await offerActions(frame);
  await frame.evaluate(() => mountConnect());

  const confirmed = invoke('confirm');
  await buttonOf(frame, 'Confirm').click();
  expect(await confirmed).toBe(true);
  const answered = invoke('form');
  await frame.getByLabel('City').pressSequentially('Oslo\n');
  expect(await answered).toEqual({ city: 'Oslo' });
});
