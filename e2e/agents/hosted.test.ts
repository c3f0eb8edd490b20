import { ServerTesseronClient } from '@tesseron/server';
import { expect, test } from 'vitest';
import { sharedSite } from '../hosted/support/site.js';
import { CHOSEN } from './drivers/index.js';
import { Home } from './harness/home.js';
import { logIn } from './harness/terminal-login.js';

const LOOPBACK = ['http://localhost/callback', 'http://127.0.0.1/'];

const site = sharedSite();

test.concurrent.for(CHOSEN)(
  "$name logs in to a hosted gateway, and calls the app's own tool",
  async (driver, { onTestFinished }) => {
    const app = new ServerTesseronClient().app({ id: 'shop', name: 'Shop' });
    app.action('who').handler(() => `The tab of ${driver.name}`);
    onTestFinished(() => app.disconnect());
    await app.connect(site.node().appsUrl, site.signedIn());
    const home = await Home.create(driver, { connectorUrl: `${site.publicUrl}/mcp` });
    const browser = site.login();
    await browser.register({ redirect_uris: LOOPBACK });

    await logIn(driver, home, browser.clientId, async (page) => {
      // A document would be on its maker's site, which no test may ask for.
      expect(page.searchParams.get('client_id')).not.toMatch(/^https:/);
      browser.path = (await browser.request(page.href)).headers.get('location');
      expect(browser.path, page.href).toMatch(/consent/);
      await fetch(await browser.askIn(app), { redirect: 'manual' });
    });

    const conversation = await home.start();
    expect(await conversation.call('shop__who')).toBe(`The tab of ${driver.name}`);
    await conversation.end();
  },
);
