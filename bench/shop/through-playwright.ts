import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHROMIUM_FLAGS, findChromium } from '../../e2e/support/find-chromium.js';
import { Driver } from '../driver.js';
import { peerFile } from '../peers.js';
import { SCRATCH } from '../processes.js';
import { Conversation, type Cost } from './conversation.js';
import { checkReport, DELIVERY, type Task } from './tasks.js';

// Code as a model would write it for `browser_run_code_unsafe`. It finds elements by role and name.

const CART = "page.getByRole('region',{name:'Cart'})";
const MAIN = "page.getByRole('main')";
const click = (role: string, name: string): string =>
  `await page.getByRole('${role}',{name:${name}}).first().click();`;
const forEach = (names: string[], body: string): string =>
  `for(const n of ${JSON.stringify(names)}){${body}}`;

const addAndReadTotal = (names: string[]): string =>
  `${forEach(names, click('button', "'Add '+n"))}return ${CART}.innerText()`;

const readSizesAndAdd = (names: string[]): string =>
  `const sizes=[];${forEach(
    names,
    `${click('link', "'Tessera'")}${click('link', 'n')}sizes.push(await page.locator('dt:text("Size")+dd').innerText());${click('button', "'Add to cart'")}`,
  )}${click('link', "'Check out'")}`;

const PLACE_ORDER = `for(const[k,v]of Object.entries(${JSON.stringify(DELIVERY)}))await page.getByRole('textbox',{name:k}).fill(v);${click('button', "'Place order'")}await page.waitForURL(u=>u.pathname!='/checkout');`;

const runCode = (model: Conversation, code: string): Promise<string> =>
  model.call('browser_run_code_unsafe', { code: `async page=>{${code}}` });

/** It looks at each view once, as cheaply as it can, and does all that it can before the next look. */
async function onUnseenPage(
  model: Conversation,
  names: string[],
  orders: boolean,
): Promise<string> {
  const [first = '', ...others] = names;
  await model.call('browser_find', {
    regex: `Add ${first}|region "Cart"${orders ? '|link "Tessera"' : ''}`,
  });
  model.hasRead(`button "Add ${first} to cart"`, 'region "Cart"');
  if (!orders) return runCode(model, addAndReadTotal(names));

  model.hasRead(`link "${first}"`, 'link "Tessera"', '- main');
  const product = await runCode(
    model,
    `${click('button', `'Add ${first}'`)}${click('link', `'${first}'`)}return[await ${MAIN}.ariaSnapshot(),await ${CART}.ariaSnapshot()]`,
  );
  model.hasRead('term: Size', 'button "Add to cart"', 'link "Check out"');
  const sizes = await runCode(
    model,
    `${readSizesAndAdd(others)}return[sizes,await ${MAIN}.ariaSnapshot()]`,
  );
  model.hasRead('textbox "Name"', 'textbox "Address"', 'textbox "City"', 'button "Place order');
  return product + sizes + (await runCode(model, `${PLACE_ORDER}return ${MAIN}.innerText()`));
}

/** Its best case: the model knows every view already, at no cost in tokens. */
function onKnownPage(model: Conversation, names: string[], orders: boolean): Promise<string> {
  const order = `${readSizesAndAdd(names)}${PLACE_ORDER}return[sizes,await ${MAIN}.innerText()]`;
  return runCode(model, orders ? order : addAndReadTotal(names));
}

/** One `@playwright/mcp` process. Each run has a new browser. */
export class PlaywrightServer {
  private constructor(
    private readonly driver: Driver,
    private readonly instructions: string | undefined,
  ) {}

  static async start(...flags: string[]): Promise<PlaywrightServer> {
    const config = join(SCRATCH, 'playwright.json');
    const launchOptions = {
      executablePath: findChromium(),
      args: CHROMIUM_FLAGS,
      chromiumSandbox: false,
    };
    writeFileSync(config, JSON.stringify({ browser: { launchOptions }, outputDir: SCRATCH }));
    // With WebMCP it could call the shop's own actions, and would not be driving the page.
    const common = ['--headless', '--isolated', '--no-webmcp', '--config', config];
    const driver = new Driver([peerFile('@playwright/mcp/cli.js'), ...common, ...flags]);
    return new PlaywrightServer(driver, await driver.initialize());
  }

  async run(task: Task, page: 'unseen' | 'known', url: string): Promise<Cost> {
    const { driver } = this;
    const names = task.products.map(({ name }) => name);
    try {
      await driver.call('browser_navigate', { url });
      await driver.call('browser_wait_for', { text: names[0] });
      const model = await Conversation.start(driver, this.instructions);
      const script = page === 'unseen' ? onUnseenPage : onKnownPage;
      checkReport(task, await script(model, names, task.orders));
      return model.cost();
    } finally {
      // The server closes its browser only if it is asked to.
      await driver.call('browser_close', {});
    }
  }
}
