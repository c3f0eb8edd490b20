// Tasks in the demo shop, scripted for two servers. No model is in the loop.
import { launchBrowser } from '../../e2e/support/browser.js';
import { freePort } from '../../e2e/support/ports.js';
import { stopAll } from '../processes.js';
import { alternate } from '../rounds.js';
import { serveBuiltShop } from './built-shop.js';
import type { Cost } from './conversation.js';
import { TASKS } from './tasks.js';
import { PlaywrightServer } from './through-playwright.js';
import { besideIdleGateway, throughTesseron } from './through-tesseron.js';

const ROUNDS = 5;

/** Prints each entrant's counts, and its median time. */
async function compare(entrants: Record<string, () => Promise<Cost>>): Promise<void> {
  const rows: Record<string, Cost> = {};
  const times = await alternate(Object.entries(entrants), ROUNDS, async ([name, run]) => {
    rows[name] = await run();
    return rows[name].ms;
  });
  for (const [index, row] of Object.values(rows).entries())
    row.ms = Math.round(times[index] ?? NaN);
  console.table(rows);
}

export async function compareInTheShop(): Promise<void> {
  const port = await freePort();
  const { url, server } = await serveBuiltShop(port);
  const browser = await launchBrowser();
  const shop = { browser, url, port };
  try {
    const settling = await PlaywrightServer.start();
    const notSettling = await PlaywrightServer.start('--timeout-settle', '0');
    for (const task of TASKS) {
      console.log(`\n${task.title}. Tokens are o200k_base.`);
      const driving =
        (playwright: PlaywrightServer, page: 'unseen' | 'known') => (): Promise<Cost> =>
          besideIdleGateway(port, () => playwright.run(task, page, url));
      await compare({
        'Tesseron, first use': () => throughTesseron(task, 'first', shop),
        'Tesseron, remembered': () => throughTesseron(task, 'remembered', shop),
        'Playwright, unseen page': driving(settling, 'unseen'),
        'Playwright, known page': driving(settling, 'known'),
        'Playwright, unseen page, no settling': driving(notSettling, 'unseen'),
        'Playwright, known page, no settling': driving(notSettling, 'known'),
      });
    }
  } finally {
    await Promise.all([stopAll(), browser.close(), server.close()]);
  }
}
