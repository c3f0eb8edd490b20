import { expect, test } from 'vitest';
import { buttonOf, focusOf, statusOf } from './support/control.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

const styleOf = (locator, property) =>
  locator.evaluate((element, name) => getComputedStyle(element)[name], property);

test('floats in a corner, fits a phone, and can be removed', async () => {
  const page = await pages.open({ viewport: { width: 320, height: 600 } });
  const control = page.locator('tesseron-connect');
  const unmount = await page.evaluateHandle(() => mountConnect());
  const { x, y, width, height } = await control.boundingBox();
  expect([x, x + width, Math.round(y + height)]).toEqual([16, 304, 584]);
  await unmount.evaluate((remove) => remove());
  expect(await control.count()).toBe(0);

  await page.setViewportSize({ width: 1000, height: 600 });
  await page.evaluate(() => void mountConnect(tesseron, { position: 'top-left' }));
  expect(await control.boundingBox()).toMatchObject({ x: 16, y: 16 });
});

test('goes in a container, and says so if there is none', async () => {
  const page = await pages.open();
  const mountIn = (selector) =>
    page.evaluate((at) => {
      mountConnect(tesseron, { container: document.querySelector(at) });
    }, selector);
  await mountIn('#slot');
  expect(await styleOf(page.locator('#slot > tesseron-connect'), 'position')).toBe('static');
  await expect(mountIn('#missing')).rejects.toThrow('The container must be an element.');
});

test('follows the colour scheme and the page’s variables', async () => {
  const page = await pages.open({ colorScheme: 'light' });
  await page.evaluate(() => void mountConnect());
  const card = page.getByRole('region', { name: 'AI agent' });
  expect(await styleOf(card, 'backgroundColor')).toBe('rgb(255, 255, 255)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await styleOf(card, 'backgroundColor')).toBe('rgb(27, 28, 34)');

  await page.evaluate(() => {
    document.body.style.setProperty('--tesseron-accent', 'rgb(1, 2, 3)');
    document.querySelector('tesseron-connect').style.colorScheme = 'light';
  });
  expect(await styleOf(card, 'backgroundColor')).toBe('rgb(255, 255, 255)');
  expect(await styleOf(buttonOf(page, 'Connect'), 'backgroundColor')).toBe('rgb(1, 2, 3)');
});

test('labels can be replaced at any time, without losing the focus', async () => {
  const page = await pages.open();
  await page.evaluate(() => void mountConnect(tesseron, { labels: { connect: 'Verbinden' } }));
  await buttonOf(page, 'Verbinden').focus();
  await page.locator('tesseron-connect').evaluate((control) => {
    control.labels = { connect: '<b>Relier</b>', idle: '{constructor}', title: undefined };
  });
  expect(await focusOf(page)).toBe('<b>Relier</b>');
  expect(await statusOf(page)).toBe('AI agent {constructor}');
});

test('takes properties that were set before it was defined, and can change client', async () => {
  const page = await pages.open();
  await page.evaluate(async () => {
    window.client = new WebTesseronClient();
    await createTestAgent(client);
    // A document with no window defines no elements, so this one is upgraded when it moves.
    const early = document.implementation.createHTMLDocument().createElement('tesseron-connect');
    defineConnectElement();
    document.body.append(Object.assign(early, { client, labels: { paired: 'With' } }));
  });
  expect(await statusOf(page)).toBe('With Test agent');

  await page.locator('tesseron-connect').evaluate((control) => {
    control.client = undefined;
  });
  expect(await statusOf(page)).toBe('AI agent Not connected');
  const canAsk = await page.evaluate(async () => {
    client.action('canAsk').handler((_, ctx) => ctx.agentCapabilities.elicitation);
    return (await createTestAgent(client)).invoke('canAsk');
  });
  expect(canAsk).toBe(false);
});

test('says what is missing if the app was never named', async () => {
  const page = await pages.open();
  await page.evaluate(() => void mountConnect());
  await buttonOf(page, 'Connect').click();
  expect(await page.getByText('Call app() before connect().').isVisible()).toBe(true);
});

test('does not offer to dial a gateway that the app’s own transport never used', async () => {
  const page = await pages.open();
  await page.evaluate(async () => {
    mountConnect();
    await createTestAgent(tesseron);
  });
  await buttonOf(page, 'Disconnect').click();
  await buttonOf(page, 'Details').click();
  expect(await page.getByText('Reload the page to connect again.').isVisible()).toBe(true);
  expect(await buttonOf(page, 'Connect').count()).toBe(0);
});
