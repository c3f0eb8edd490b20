import { HostedNode } from '../hosted/support/hosted-node.js';
import { Login } from '../hosted/support/login.js';
import { freePort } from '../support/ports.js';
import { createFixtureApp } from './fixture-app.js';
import { runSuite, type SuiteRun } from './suite.js';

/** Runs the scenarios against a hosted node, and plays the person whom the suite sends to a page. */
export async function runAuthorization(suite: string): Promise<SuiteRun> {
  const node = await HostedNode.start();
  const issuer = `http://localhost:${node.port}`;
  const app = createFixtureApp();
  const browser = new Login(() => node.url);
  const approve = async (page: string): Promise<void> => {
    browser.path = `${(await browser.request(page)).headers.get('location')}`;
    await fetch(await browser.askIn(app));
  };
  try {
    await app.connect(node.appsUrl, { remember: { load: () => undefined, save() {} } });
    const port = await freePort();
    await browser.register({ redirect_uris: [`http://127.0.0.1:${port}/callback`] });
    const args = [
      ...['authorization', '--url', issuer, '--resource', `${issuer}/mcp`],
      ...[`--client-id=${browser.clientId}`, '--port', `${port}`],
    ];
    let isApproving = false;
    return await runSuite(suite, args, (output) => {
      const page = /^(http\S+\/oauth\/authorize\?\S+)\n/m.exec(output)?.[1];
      if (!page || isApproving) return;
      isApproving = true;
      // The scenario then fails for want of its callback.
      approve(page).catch(console.error);
    });
  } finally {
    await app.disconnect();
    await node.stop();
  }
}
