import { expect, test } from 'vitest';
import { buttonOf, focusOf, statusOf } from '../support/control.js';
import { hostedCodeOf, invite } from './support/control.js';
import { NotesPages } from './support/notes-pages.js';
import { sharedSite } from './support/site.js';

const site = sharedSite();
const pages = new NotesPages(site);

const cardOf = (tab) => tab.getByRole('region').innerText();
const where = async (agent, app = 'notes') => (await agent.invoke(app, 'where')).value;

/** Counts the page's sockets. `settled` outlasts the task in which the control would dial. */
async function openWatched(context) {
  await context.addInitScript(() => {
    window.sockets = 0;
    window.WebSocket = new Proxy(WebSocket, {
      construct: (Socket, args) => ++window.sockets && new Socket(...args),
    });
  });
  const tab = await pages.open(context);
  const settled = () =>
    tab.evaluate(async () => {
      await new Promise((resolve) => setTimeout(resolve));
      return [tesseron.getState().status, window.sockets];
    });
  return { tab, settled };
}

async function askIn(tab, name) {
  const consent = await pages.consent(tab, name);
  await consent.enter(await invite(tab));
  await buttonOf(tab, 'Deny').waitFor();
  return consent;
}

test('a person copies the URL and the code, allows the agent, and sees its calls', async () => {
  const permissions = ['clipboard-read', 'clipboard-write'];
  const { tab, settled } = await openWatched(await pages.useBrowser({}, { permissions }));
  expect(await settled()).toEqual(['idle', 0]);
  const code = await invite(tab);
  const copy = async (name) => {
    await buttonOf(tab, name).click();
    return tab.evaluate(() => navigator.clipboard.readText());
  };
  expect(await copy('Copy the URL')).toBe(`${site.publicUrl}/mcp`);
  expect(await copy('Copy the code')).toBe(code);
  expect(await cardOf(tab)).toMatch(/The code works once, until \d/);

  const consent = await pages.consent(tab);
  await consent.enter(code);
  expect(await tab.getByRole('dialog').innerText()).toMatch(/Notes.*Test agent.*127\.0\.0\.1/s);
  const agent = await site.useAgent(await consent.allowIn(tab));
  expect((await where(agent)).at).toBe('/');
  expect(await statusOf(tab)).toMatch(/^Connected to /);
  await buttonOf(tab, 'Details').click();
  expect(await cardOf(tab)).toMatch(/where.*Test agent.*127\.0\.0\.1.*Last used \d/s);
  expect(await cardOf(tab)).not.toMatch(/computer|network|tesseron-mcp|Stay connected|forget/);

  const held = agent.call('notes__hold');
  await buttonOf(tab, 'Stop hold').click();
  expect((await held).text).toMatch(/stopped/i);
  const erased = agent.call('notes__erase');
  await buttonOf(tab, 'Confirm').click();
  expect((await erased).value).toBe(true);
  const attached = agent.call('notes__attach', { file: 'list.txt' });
  const file = { name: 'list.txt', mimeType: 'text/plain', buffer: Buffer.from('milk') };
  await tab.locator('input[type=file]').setInputFiles(file);
  await buttonOf(tab, 'Confirm').click();
  expect((await attached).text).toBe('milk');
});

test('no stray key or click allows, and Deny reaches the agent', async () => {
  const tab = await pages.open();
  const consent = await askIn(tab);
  for (const key of ['Enter', 'Space']) await tab.keyboard.press(key);
  const allow = buttonOf(tab, 'Allow');
  await allow.click({ trial: true });
  await allow.evaluate((button) => {
    // The click that brings the window forward.
    dispatchEvent(new Event('focus'));
    button.click();
  });
  await buttonOf(tab, 'Deny').click();

  expect((await consent.cameBack()).searchParams.get('error')).toBe('access_denied');
  expect(await cardOf(tab)).toContain('Denied.');
  expect(await statusOf(tab)).toBe('AI agent Not connected');
  expect(await tab.evaluate(() => localStorage.length)).toBe(0);
});

test("the question is on top of the app's modal dialog, with the launcher folded", async () => {
  const tab = await pages.open(await pages.useBrowser({ launcher: true }));
  await buttonOf(tab, 'AI agent').click();
  const code = await invite(tab);
  await buttonOf(tab, 'AI agent').click();
  await tab.evaluate(() => document.querySelector('dialog').showModal());
  const consent = await pages.consent(tab);
  await consent.enter(code);
  expect(await consent.allowIn(tab)).toHaveProperty('access_token');
  expect(await focusOf(tab)).toBe('Save');
});

test('a cancelled code is refused, and removing the control denies', async () => {
  const tab = await pages.open();
  const cancelled = await invite(tab);
  await buttonOf(tab, 'Cancel').click();
  const code = await invite(tab);
  const consent = await pages.consent(tab);
  await consent.enter(cancelled);
  expect(await consent.page.getByRole('alert').innerText()).toContain('No tab is showing');
  await consent.enter(code);
  await buttonOf(tab, 'Deny').waitFor();
  await tab.evaluate(() => unmount());
  expect((await consent.cameBack()).searchParams.get('error')).toBe('access_denied');
});

test('calls follow a reload, a navigation and the back/forward cache, and reach other tabs', async () => {
  const tab = await pages.open(undefined, '/first');
  const other = await pages.open(tab.context(), '/other');
  const tokens = await pages.approve(tab);
  await buttonOf(other, 'Disconnect this tab').click();
  const agent = await site.useAgent(tokens);
  expect((await where(agent)).at).toBe('/first');

  await tab.reload();
  expect((await where(agent)).at).toBe('/first');
  expect((await agent.call('notes__load', { to: '/second' })).isError).toBeFalsy();
  expect((await where(agent)).at).toBe('/second');
  expect((await agent.call('notes__back')).isError).toBeFalsy();
  expect(await where(agent)).toEqual({ at: '/first', restored: true });

  await buttonOf(other, 'Connect').click();
  await expect.poll(async () => (await where(agent, 'notes_2'))?.at).toBe('/other');
  expect(await cardOf(other)).not.toContain('Add this URL');
});

test('one of two agents is revoked, at once and in every tab', async () => {
  const tab = await pages.open();
  const first = await pages.approve(tab, 'First');
  const second = await pages.approve(tab, 'Second', 'Connect another agent');
  const other = await pages.open(tab.context());
  await expect.poll(() => statusOf(other)).toMatch(/^Ready for (First, Second|Second, First)$/);

  await buttonOf(tab, 'Revoke First').press('Enter');
  for (const each of [tab, other]) await expect.poll(() => statusOf(each)).toBe('Ready for Second');
  expect(await focusOf(tab)).toBe('Ready for Second');
  expect((await site.knock(first.access_token)).status).toBe(401);
  expect((await site.knock(second.access_token)).status).toBe(200);
});

test("a signed-in user's other browser is reached with no click, unless the control is manual", async () => {
  const token = await site.issuer.sign('ann');
  const laptop = await pages.open(await pages.signedIn(token), '/laptop');
  await laptop.waitForFunction(() => tesseron.getState().status === 'open');
  const agent = await site.useAgent(await pages.approve(laptop));
  await laptop.close();
  await pages.open(await pages.signedIn(token, { launcher: true }), '/phone');
  expect((await where(agent)).at).toBe('/phone');

  const manual = await openWatched(await pages.signedIn(token, { manual: true }));
  expect(await manual.settled()).toEqual(['idle', 0]);

  const visitor = await openWatched(await pages.useBrowser({ hasSignIn: true }));
  expect(await visitor.settled()).toEqual(['idle', 0]);
  await visitor.tab.evaluate((token) => {
    localStorage.setItem('token', token);
    tesseron.setUser('ann');
  }, token);
  await buttonOf(visitor.tab, 'Revoke Test agent').waitFor();
});

test("a client's name stays text, on the consent page and in the control", async () => {
  const name = '<img src=x onerror=alert(1)><b id=bold>"{app}"</b>';
  const tab = await pages.open();
  const consent = await askIn(tab, name);
  const expectText = async (page) => {
    await page.getByText(name).first().waitFor();
    expect(await page.locator('#bold, img[src=x]').count()).toBe(0);
  };
  await expectText(consent.page);
  await expectText(tab);
  await consent.allowIn(tab);
  await buttonOf(tab, `Revoke ${name}`).waitFor();
  await expectText(tab);
});

test('the consent page refuses to be framed', async () => {
  const tab = await pages.open();
  const { page } = await pages.consent(tab);
  const refused = tab.waitForEvent('requestfailed');
  await tab.evaluate((src) => {
    document.body.append(Object.assign(document.createElement('iframe'), { src }));
  }, page.url());
  expect((await refused).failure().errorText).toBe('net::ERR_BLOCKED_BY_RESPONSE');
});

test('through an outage the agents stay, and a code on show is replaced', async () => {
  const tab = await pages.open();
  const tokens = await pages.approve(tab);
  const lost = await invite(tab, 'Connect another agent');
  await site.node().kill();
  await expect.poll(() => statusOf(tab)).toBe('Reconnecting…');
  await buttonOf(tab, 'Revoke Test agent').click();
  await tab.getByText('The agent still has access. Try again').waitFor();

  const late = await pages.open(tab.context(), '/late');
  await expect.poll(() => cardOf(late)).toMatch(/Could not connect.*may be down/s);
  expect(await cardOf(late)).not.toMatch(/tesseron-mcp|--allow-origin/);
  await buttonOf(late, 'Stop trying').click();

  await site.node().run();
  await tab.evaluate(() => tesseron.reconnectNow());
  expect(await hostedCodeOf(tab)).not.toBe(lost);
  expect((await where(await site.useAgent(tokens))).at).toBe('/');
});

test('failures name their hosted causes', async () => {
  const failureOf = async (tab) => {
    await expect.poll(() => statusOf(tab)).toContain('Could not connect');
    return cardOf(tab);
  };
  const expired = await pages.signedIn(await site.issuer.sign('bo', { exp: 1 }));
  expect(await failureOf(await pages.open(expired))).toMatch(/Sign in again.*"exp"/s);

  const stranger = await pages.open(undefined, pages.publicOrigin);
  await buttonOf(stranger, 'Connect').click();
  expect(await failureOf(stranger)).toContain(`--allow-origin ${pages.publicOrigin}`);
  expect(await cardOf(stranger)).not.toMatch(/computer|network|tesseron-mcp|https/);

  const url = site.node().appsUrl.replace('127.0.0.1', 'localhost');
  const blocked = await pages.open(await pages.useBrowser({ url }));
  await buttonOf(blocked, 'Connect').click();
  expect(await failureOf(blocked)).toContain(`Add ${url} to connect-src`);
});

test('the hosted part loads on demand, and the control says so if it cannot', async () => {
  const tab = await pages.open();
  await tab.route('**/panel-*.js', (route) => route.abort());
  await buttonOf(tab, 'Connect').click();
  expect(await tab.getByRole('alert').innerText()).toMatch(/did not load.*reload the page/);
});
