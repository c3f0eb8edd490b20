import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { chooseHostedPorts } from '../../scripts/start/ports.js';
import { launchBrowser } from '../support/browser.js';
import { freePort } from '../support/ports.js';
import { busyPort, runStart } from '../support/start-script.js';
import { Consent, invite } from './support/control.js';
import { Login } from './support/login.js';
import { Site } from './support/site.js';

const NPM_RUN = ['npm', 'run', 'start:hosted', '--silent'];

async function useEnv(variables = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tesseron-start-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const ports = { PORT: `${await freePort()}`, TESSERON_PORT: `${await freePort()}` };
  return { ...ports, TESSERON_STATE_DIR: folder, ...variables };
}

test('serves the shop against one node, and a restart needs no new code', async () => {
  const env = await useEnv();
  const gateway = `http://localhost:${env.TESSERON_PORT}`;
  const first = runStart(env, NPM_RUN);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  await first.ready();
  expect(first.printed('Shop:')).toBe(`http://localhost:${env.PORT}/`);
  expect(first.printed('Connector:')).toBe(`${gateway}/mcp`);
  expect(first.printed('claude mcp add')).toBe(`--transport http shop ${gateway}/mcp`);

  const context = await browser.newContext();
  const tab = await context.newPage();
  await tab.goto(first.printed('Shop:'));
  const consent = await Consent.open(tab, new Login(() => gateway), gateway);
  await consent.enter(await invite(tab));
  const tokens = await consent.allowIn(tab);
  const addMug = async () => {
    const agent = await new Site().useAgent(tokens, gateway);
    return (await agent.call('shop__addToCart', { sku: 'mug' })).value;
  };
  expect(await addMug()).toMatchObject({ itemCount: 1 });

  // Ctrl-C signals the whole foreground group.
  process.kill(-first.child.pid, 'SIGINT');
  await first.allGone;
  expect(first.output.stderr).not.toMatch(/stopped|error/i);
  for (const url of [gateway, first.printed('Shop:')]) await expect(fetch(url)).rejects.toThrow();
  await tab.close();

  const second = runStart(env, [process.execPath, 'scripts/start-hosted.js']);
  await second.ready();
  await (await context.newPage()).goto(second.printed('Shop:'));
  expect(await addMug()).toMatchObject({ itemCount: 1 });

  second.child.kill('SIGKILL');
  await second.allGone;
  await expect(fetch(gateway)).rejects.toThrow();
}, 120_000);

test('a setting that the node refuses is one line', async () => {
  const { output, allGone } = runStart(await useEnv({ TESSERON_TOOL_SURFACE: 'all' }), NPM_RUN);
  expect(await allGone).toBe(1);
  expect(output.stderr).toMatch(/^tesseron-hosted: TESSERON_TOOL_SURFACE takes .*\n$/m);
});

test('the ports are the same in each run, and a busy one moves unless it was asked for', async () => {
  const [shop, gateway, busy] = [await freePort(), await freePort(), await busyPort()];
  expect(await chooseHostedPorts({}, { shop, gateway })).toEqual({ shop, gateway, moved: [] });
  const moved = await chooseHostedPorts({}, { shop, gateway: busy });
  expect(moved).toMatchObject({ shop, moved: [busy] });
  expect(moved.gateway).toBeGreaterThan(busy);
  await expect(chooseHostedPorts({ TESSERON_PORT: `${busy}` })).rejects.toThrow(
    `Port ${busy} is in use`,
  );
});
