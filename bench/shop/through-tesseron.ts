import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { part, STEPS_TOOL } from '../../e2e/support/steps.js';
import { Driver } from '../driver.js';
import { SCRATCH } from '../processes.js';
import { TESSERON } from '../subjects.js';
import { Conversation, type Cost } from './conversation.js';
import { checkReport, DELIVERY, type Task } from './tasks.js';

const CODE = /^\w{4}-\w{2}$/;

/** The whole task, written from the tool list alone. */
function stepsFor({ products, orders }: Task, model: Conversation): object[] {
  model.hasRead('{products:[{sku', 'Returns the cart total', 'offers productDetails');
  const steps: object[] = [];
  for (const [index, { name: query }] of products.entries()) {
    const args = { sku: part(steps.length, 'products.0.sku') };
    steps.push({ action: 'searchProducts', args: { query }, quiet: true });
    if (orders)
      steps.push({ action: 'openProduct', args, quiet: true }, { action: 'productDetails' });
    const givesTotal = !orders && index === products.length - 1;
    steps.push({ action: 'addToCart', args, ...(!givesTotal && { quiet: true }) });
  }
  return orders ? [...steps, { action: 'checkout' }] : steps;
}

async function startGateway(
  port: number,
  stateDir: string,
): Promise<{ model: Conversation; stop(): Promise<unknown> }> {
  const driver = new Driver([...TESSERON.command(port), '--state-dir', stateDir]);
  const exited = once(driver.child, 'exit');
  // The person answers the shop's two questions at once.
  const instructions = await driver.initialize((fields) => (fields.length ? DELIVERY : {}));
  return {
    model: await Conversation.start(driver, instructions),
    stop() {
      driver.child.stdin.end();
      return exited;
    },
  };
}

/** With no gateway the shop logs failed dials, and Playwright's results would report them. */
export async function besideIdleGateway(port: number, run: () => Promise<Cost>): Promise<Cost> {
  const gateway = await startGateway(port, SCRATCH);
  return run().finally(gateway.stop);
}

/** Each run has a new gateway, state folder and browser profile. */
export async function throughTesseron(
  task: Task,
  use: 'first' | 'remembered',
  { browser, url, port }: { browser: Browser; url: string; port: number },
): Promise<Cost> {
  const stateDir = mkdtempSync(join(SCRATCH, 'state-'));
  let gateway = await startGateway(port, stateDir);
  const page = await browser.newPage();
  try {
    await page.goto(url);
    await gateway.model.call('tesseron__claim_session', {
      code: await page.getByText(CODE).innerText(),
    });
    if (use === 'remembered') {
      await page.getByText('Disconnect and forget').waitFor();
      await gateway.stop();
      gateway = await startGateway(port, stateDir);
      await page.reload();
      await page
        .getByText(/^Connected to /)
        .first()
        .waitFor();
    }
    const { model } = gateway;
    checkReport(task, await model.call(STEPS_TOOL, { steps: stepsFor(task, model) }));
    return model.cost();
  } finally {
    await page.close();
    await gateway.stop();
  }
}
