import { expect, test } from 'vitest';
import { accessibilityFaults, buttonOf, focusOf } from './support/control.js';
import { useSdkPages } from './support/sdk-page.js';

const pages = useSdkPages();

/** With `clientAsks`, the agent's client shows questions too, and says no to all of them. */
async function openAsking(options = {}, clientAsks = false) {
  const page = await pages.open();
  await page.evaluate(
    async ([options, clientAsks]) => {
      tesseron.action('confirm').handler(({ question }, ctx) => ctx.confirm({ question }));
      tesseron.action('visit').handler(async ({ url }, ctx) => {
        return (await ctx.elicitUrl({ question: 'Pay for the order', url })).accepted;
      });
      tesseron.action('canAsk').handler((_, ctx) => ctx.agentCapabilities.elicitation);
      window.agent = await createTestAgent(tesseron, clientAsks ? { onElicit: () => false } : {});
      window.unmount = mountConnect(tesseron, options);
    },
    [options, clientAsks],
  );
  const invoke = (name, input) => page.evaluate((call) => agent.invoke(...call), [name, input]);
  return {
    page,
    invoke,
    ask: (question = 'Delete the note?') => invoke('confirm', { question }),
    shown: () => page.getByRole('dialog').getByRole('heading').allTextContents(),
  };
}

test.each([
  ['Confirm', true, (page) => buttonOf(page, 'Confirm').click()],
  ['Cancel', false, (page) => buttonOf(page, 'Cancel').click()],
  ['Escape', false, (page) => page.keyboard.press('Escape')],
  ['a stray Enter', false, (page) => page.keyboard.press('Enter')],
  [
    'Tab and Enter',
    true,
    (page) => page.keyboard.press('Tab').then(() => page.keyboard.press('Enter')),
  ],
])('%s answers %s, and the focus goes back', async (_, expected, respond) => {
  const { page, ask } = await openAsking();
  await page.focus('#own');
  const answer = ask();
  await page.getByRole('dialog', { name: 'Delete the note?' }).waitFor();
  await respond(page);
  expect(await answer).toBe(expected);
  expect(await page.locator('dialog').count()).toBe(0);
  expect(await focusOf(page)).toBe('New note');
});

test('the dialog is modal, says who asks, and keeps text as text', async () => {
  const { page, ask, shown } = await openAsking();
  const question = '<img src=x onerror=alert(1)> {agent} $&';
  const answer = ask(question);
  await expect.poll(shown).toEqual([question]);
  expect(await page.locator('dialog:modal').innerText()).toContain(
    'Test agent is running “confirm”',
  );
  expect(await accessibilityFaults(page)).toEqual([]);

  await page.evaluate(() => addEventListener('keydown', () => reportError('A shortcut fired.')));
  await page.keyboard.press('Escape');
  await answer;
});

test('questions queue, and a double click answers only one', async () => {
  const { page, ask, shown } = await openAsking();
  const answers = Promise.all([ask('One?'), ask('Two?'), ask('Three?')]);
  await expect.poll(shown).toEqual(['One?']);
  await buttonOf(page, 'Confirm').dblclick();
  await expect.poll(shown).toEqual(['Two?']);
  await buttonOf(page, 'Cancel').click();
  await expect.poll(shown).toEqual(['Three?']);
  await buttonOf(page, 'Confirm').click();
  expect(await answers).toEqual([true, false, true]);
});

test('a cancelled call closes its dialog, or gives up its place in the queue', async () => {
  const { page, ask, shown } = await openAsking();
  await page.evaluate(() => {
    window.controllers = ['Shown?', 'Queued?'].map((question) => {
      const controller = new AbortController();
      agent.invoke('confirm', { question }, { signal: controller.signal }).catch(() => {});
      return controller;
    });
  });
  const last = ask('Last?');
  await expect.poll(shown).toEqual(['Shown?']);
  await page.evaluate(() => controllers[1].abort());
  await page.evaluate(() => controllers[0].abort());
  await expect.poll(shown).toEqual(['Last?']);
  await buttonOf(page, 'Confirm').click();
  expect(await last).toBe(true);
});

test('removing the control answers no to everything that waits, and stops asking', async () => {
  const { page, ask, invoke, shown } = await openAsking();
  expect(await invoke('canAsk')).toBe(true);
  const answers = Promise.all([ask('One?'), ask('Two?')]);
  await expect.poll(shown).toEqual(['One?']);
  await page.evaluate(() => unmount());
  expect(await answers).toEqual([false, false]);
  expect(await invoke('canAsk')).toBe(false);
  await page.click('#own');
});

test('a hidden control still shows its questions', async () => {
  const { page, ask } = await openAsking();
  await page.locator('tesseron-connect').evaluate((control) => control.toggleAttribute('hidden'));
  const answer = ask();
  await buttonOf(page, 'Confirm').click();
  expect(await answer).toBe(true);
  expect(await page.locator('body > div').count()).toBe(0);
});

test('a client that can ask is asked, unless the attribute says always', async () => {
  const { page, ask } = await openAsking({}, true);
  expect(await ask()).toBe(false);
  await page
    .locator('tesseron-connect')
    .evaluate((control) => control.setAttribute('ask', 'always'));
  const answer = ask();
  await buttonOf(page, 'Confirm').click();
  expect(await answer).toBe(true);
});

test('with ask: never, the page asks nothing', async () => {
  const { ask, invoke } = await openAsking({ ask: 'never' });
  expect([await invoke('canAsk'), await ask()]).toEqual([false, false]);
});

test('a URL question names the real host, and opens it only on Confirm', async () => {
  const { page, invoke } = await openAsking();
  const { host } = new URL(page.url());
  const declined = invoke('visit', { url: `http://bank.example@${host}/pay` });
  await page.getByText(`This opens ${host} in a new tab.`).waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await buttonOf(page, 'Cancel').click();
  expect(await declined).toBe(false);

  const url = `http://${host}/pay?order=1`;
  const accepted = invoke('visit', { url });
  const opening = page.context().waitForEvent('page');
  await buttonOf(page, 'Confirm').click();
  const tab = await opening;
  await tab.waitForURL(url);
  expect(await accepted).toBe(true);
  expect(await tab.evaluate(() => [window.opener, document.referrer])).toEqual([null, '']);
  expect(page.context().pages()).toHaveLength(2);
});

test('a URL that cannot be opened fails its call, and not the next question', async () => {
  const { page, ask, invoke } = await openAsking();
  await expect(invoke('visit', { url: 'http://[' })).rejects.toThrow('cannot be opened');
  const answer = ask();
  await buttonOf(page, 'Confirm').click();
  expect(await answer).toBe(true);
});
