import { expect, test } from 'vitest';
import { accessibilityFaults, buttonOf, statusOf } from '../support/control.js';
import { invite } from './support/control.js';
import { NotesPages } from './support/notes-pages.js';
import { sharedSite, useSite } from './support/site.js';

const site = sharedSite();
const pages = new NotesPages(site);
const PHONE = { viewport: { width: 320, height: 640 } };
const LONG_NAME = 'An agent whose makers gave it a verylongnamewithnoroomforanybreakinit';

/** Axe finds nothing, in light or dark, and nothing is wider than its place. */
async function expectUsable(page) {
  expect(await accessibilityFaults(page)).toEqual([]);
  const overflows = await page
    .locator('html, .card, .agents, dialog')
    .evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth).length);
  expect(overflows).toBe(0);
}

test('each step of an approval is accessible, and fits a phone', async () => {
  const tab = await pages.open(await pages.useBrowser({}, PHONE));
  const code = await invite(tab);
  await expectUsable(tab);
  const consent = await pages.consent(tab, LONG_NAME);
  await expectUsable(consent.page);
  const consentUrl = consent.page.url();
  await consent.enter('AAAA-AAAA');
  await consent.page.getByRole('alert').waitFor();
  await expectUsable(consent.page);

  await consent.enter(code);
  await consent.page.getByRole('status').waitFor();
  await expectUsable(consent.page);
  await buttonOf(tab, 'Allow').click({ trial: true });
  await expectUsable(tab);
  const tokens = await consent.allowIn(tab);
  await expect.poll(() => statusOf(tab)).toMatch(/^Ready for/);
  await expectUsable(tab);

  await (await site.useAgent(tokens)).call('notes__where');
  await invite(tab, 'Connect another agent');
  await tab.evaluate(() => Object.defineProperty(navigator, 'clipboard', { value: undefined }));
  await buttonOf(tab, 'Copy the code').click();
  await tab.getByText('Copy the selected text').first().waitFor();
  await expectUsable(tab);

  await tab.goto(consentUrl);
  await tab.getByText('This page has expired').waitFor();
  await expectUsable(tab);
});

test('a code that expires says so, and Connect gives another', async () => {
  const tab = await pages.open();
  await tab.clock.install();
  const code = await invite(tab);
  await tab.clock.fastForward(301_000);
  await tab.getByText('The code has expired').waitFor();
  await expectUsable(tab);

  const consent = await pages.consent(tab);
  const next = await invite(tab);
  expect(next).not.toBe(code);
  await consent.enter(next);
  await buttonOf(tab, 'Deny').waitFor();
  await tab.evaluate(() => tesseron.disconnect({ keep: true }));
  await tab.getByText('The request ended with no answer').waitFor();
  expect(await tab.getByRole('dialog').count()).toBe(0);
});

test("with the company's own server, a visitor must sign in, and a user gets no code", async () => {
  const own = await useSite({ args: (issuer) => ['--oauth-issuer', issuer.url] });
  const url = own.node().appsUrl;
  const tab = await pages.open(await pages.useBrowser({ url, hasSignIn: true }, PHONE));
  await buttonOf(tab, 'Connect').click();
  await tab.getByText('Sign in to connect an agent.').waitFor();
  await expectUsable(tab);

  await tab.evaluate((token) => localStorage.setItem('token', token), await own.issuer.sign('ann'));
  await buttonOf(tab, 'Connect').click();
  await tab.getByText('Sign in on the page that opens.').waitFor();
  expect(await tab.getByRole('region').innerText()).not.toMatch(/code/);
  await expectUsable(tab);

  const claims = { aud: `${own.publicUrl}/mcp`, client_id: 'desk' };
  const knock = async () => (await own.knock(await own.issuer.sign('ann', claims))).status;
  expect(await knock()).toBe(200);
  await buttonOf(tab, 'Connect another agent').waitFor();
  await buttonOf(tab, 'Revoke desk').click();

  await buttonOf(tab, 'Connect').click();
  await buttonOf(tab, 'Copy the URL').waitFor();
  const again = knock();
  expect(await tab.getByRole('dialog').innerText()).not.toContain('Access goes to');
  await buttonOf(tab, 'Allow').click();
  expect(await again).toBe(200);
});
