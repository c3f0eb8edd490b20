import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { accessibilityFaults, buttonOf } from '../support/control.js';
import { digestOf } from '../support/files.js';
import { useApp } from '../support/fixtures.js';
import { useInspector } from '../support/inspector.js';
import { useShop } from '../support/shop-tab.js';
import { callTool, WEBMCP_FLAG } from '../support/webmcp.js';
import { Scene } from './scene.js';

const upload = (name, data, mimeType = 'text/csv') => ({
  name,
  mimeType,
  buffer: Buffer.from(data),
});

async function choose(page, buttonName, file) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    buttonOf(page, buttonName).click(),
  ]);
  await chooser.setFiles(file);
}

async function downloadBy(page, locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), locator.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

describe('the shop', () => {
  const shop = useShop({ flags: [WEBMCP_FLAG] });

  test("over HTTP the person picks the agent's file, and is told what is wrong with one", async () => {
    const { agent, tab, page } = await shop.pair({ transport: 'http' });
    const reply = agent.call('shop__importList', { list: '~/<b>list</b>.csv' });
    const dialog = page.getByRole('dialog', { name: 'Choose a file' });
    const picker = dialog.getByLabel('Choose a file');
    await dialog.getByText('The agent suggests ~/<b>list</b>.csv').waitFor();
    await buttonOf(page, 'Confirm').click();
    await dialog.getByText('Choose a file first.').waitFor();
    await picker.setInputFiles(upload('long.csv', 'x'.repeat(100_001)));
    await dialog.getByText('long.csv is too large.').waitFor();
    await picker.setInputFiles(upload('photo.png', 'x', 'image/png'));
    await dialog.getByText('photo.png is not of a type that this takes: text/csv.').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await picker.setInputFiles(upload('liste d’été.csv', 'mug,2', 'application/vnd.ms-excel'));
    await buttonOf(page, 'Confirm').click();
    expect((await reply).value).toEqual({ itemCount: 2, totalCents: 4800 });
    expect(await tab.cartText()).toContain('Stoneware Mug');

    const declined = agent.call('shop__importList', { list: 'pick' });
    await buttonOf(page, 'Cancel').click();
    expect((await declined).text).toContain('chose no file');
  });

  test('a list goes in by path or by URL, and the activity list shows only its name', async ({
    onTestFinished,
  }) => {
    const scene = new Scene();
    onTestFinished(() => scene.remove());
    const { agent, page } = await shop.pair({ args: ['--allow-files', scene.folder] });
    const activity = page.getByRole('group', { name: 'Activity' });
    await agent.call('shop__importList', { list: scene.write('my list.csv', 'mug,2') });
    await activity.getByText('list: my list.csv', { exact: true }).waitFor();
    const { value } = await agent.call('shop__importList', {
      list: 'data:text/csv;name=more.csv,vase',
    });
    await activity.getByText('list: more.csv', { exact: true }).waitFor();
    expect(value.itemCount).toBe(3);
  });

  test('a browser agent is told how to give a file, and gives one', async () => {
    const { page } = await shop.open();
    await buttonOf(page, 'Import a list').waitFor();
    const listed = () =>
      page.evaluate(async () =>
        JSON.stringify((await document.modelContext.getTools()).map((tool) => tool.inputSchema)),
      );
    await expect.poll(listed).toContain('for the user to choose it, or a data: URL');
    expect(JSON.parse(await callTool(page, 'importList', { list: 'data:,mug,3' })).itemCount).toBe(
      3,
    );
  });

  test('the person imports a list, and gets the same export as the agent', async () => {
    const { agent, tab, page } = await shop.pair({
      onElicit: () => ({ action: 'accept', content: { name: 'A', address: 'B', city: 'C' } }),
    });
    expect((await agent.call('shop__exportOrders')).text).toBe('There are no orders yet.');
    await choose(page, 'Import a list', upload('list.csv', 'mug,1\nsofa,1'));
    await page
      .getByText('Nothing was added. Row 2 names no product of this shop: "sofa".')
      .waitFor();
    await choose(page, 'Import a list', upload('list.csv', 'mug,1\nknife,2'));
    await expect.poll(() => tab.cartText()).toContain('3 items');
    const { orderId } = (await agent.call('shop__checkout')).value;

    const { name, bytes } = await downloadBy(page, buttonOf(page, 'Export orders'));
    expect([name, `${bytes}`]).toEqual([
      'orders.csv',
      `\ufefforder,sku,product,quantity,price\r\n${orderId},mug,Stoneware Mug,1,24.00\r\n${orderId},knife,Chef’s Knife,2,89.00`,
    ]);
    expect((await agent.call('shop__exportOrders')).content[0].resource.text).toBe(`${bytes}`);
  });
});

describe('the inspector', () => {
  const open = useInspector();

  test('sends a chosen file, and downloads a saved one', async () => {
    const inspector = await open({ args: ['--max-message-bytes', '700000'] });
    const { page } = inspector;
    const app = useApp();
    app
      .action('double')
      .input(z.object({ file: z.file() }))
      .handler(({ file }) => new File([file, file], `twice ${file.name}`, { type: 'text/html' }));
    await inspector.pair(app);
    await inspector.choose('double');
    const bytes = randomBytes(400_000);
    await choose(page, 'Choose a file', upload('été.html', bytes, 'text/html'));
    await page.getByPlaceholder('été.html').waitFor();
    await inspector.press('Run');
    const saved = await downloadBy(page, page.getByRole('link', { name: 'Download the file' }));
    expect(saved.name).toBe('twice été.html');
    expect(digestOf(saved.bytes)).toBe(digestOf(Buffer.concat([bytes, bytes])));
    expect(await accessibilityFaults(page)).toEqual([]);
  });
});
