import { once } from 'node:events';
import { createServer } from 'node:https';
import { expect, onTestFinished, test } from 'vitest';
import { Certificates } from '../hosted/support/certificates.js';
import { Nginx } from '../hosted/support/nginx.js';
import { useSite } from '../hosted/support/site.js';
import { pagesFor } from './browsers/site.js';
import { click, statusOf } from './browsers/tab.js';
import { useWebKit } from './browsers/webkit.js';

test('WebKitGTK: an https page reaches a hosted gateway through nginx, and stays paired', async () => {
  const certificates = new Certificates();
  onTestFinished(() => certificates.remove());
  const nginx = await Nginx.reserve(certificates);
  onTestFinished(() => nginx.stop());
  const site = await useSite({ nodes: 2, publicUrl: nginx.url, args: ['--trust-proxy'] });
  await nginx.run(site.nodes);
  const pages = createServer(certificates.pem, pagesFor(nginx.appsUrl));
  await once(pages.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void pages.close());

  const tab = await useWebKit({ acceptInsecureCerts: true });
  const code = () => tab.evaluate('Tesseron.tesseron.getState().claimCode ?? ""');
  await tab.goto(`https://localhost:${pages.address().port}/first`);
  await click(tab, 'Connect');
  await expect.poll(code).not.toBe('');
  const login = site.login();
  await login.authorize();
  await login.enter(await code());
  await click(tab, 'Allow');
  const tokens = await (await login.exchange(await login.comeBack())).json();
  await expect.poll(() => statusOf(tab)).toMatch(/Ready for Test agent/);
  const agent = await site.useAgent(tokens);

  const text = 'Größe 🎉'.repeat(500);
  expect((await agent.call('site__echo', { text })).value).toEqual({ text });
  const asked = agent.call('site__ask');
  await click(tab, 'Confirm');
  expect((await asked).value).toBe(true);
  await tab.reload();
  expect((await agent.call('site__first')).value).toBe('/first');
});
