import { expect, test } from 'vitest';
import { useSdkPages } from './support/sdk-page.js';
import { callTool, toolNames, WEBMCP_FLAG } from './support/webmcp.js';

const pages = useSdkPages(WEBMCP_FLAG);

async function openExposed(register) {
  const page = await pages.open();
  await page.evaluate(register);
  await page.evaluate(() => {
    window.stopExposing = exposeToWebMcp();
  });
  return page;
}

const errorOf = (text) => {
  const { isError, content } = JSON.parse(text);
  return isError && content[0].text;
};

test('lists each action with its schema and hints, and runs it with no gateway', async () => {
  const page = await openExposed(() => {
    tesseron
      .action('find')
      .describe('Find notes')
      .input(z.object({ limit: z.int().default(5) }))
      .annotate({ readOnly: true })
      .handler(({ limit }, { agent }) => ({ limit, agent }));
    tesseron
      .action('wipe')
      .annotate({ destructive: true })
      .handler(() => {});
  });
  const tools = await page.evaluate(async () =>
    (await document.modelContext.getTools()).map(({ window, ...tool }) => tool),
  );
  expect(tools).toMatchObject([
    {
      name: 'find',
      description: 'Find notes',
      inputSchema: { properties: { limit: { type: 'integer' } } },
      annotations: { readOnlyHint: true, consequentialHint: false },
    },
    { name: 'wipe', description: 'wipe', annotations: { consequentialHint: true } },
  ]);
  expect(JSON.parse(await callTool(page, 'find'))).toEqual({
    limit: 5,
    agent: { id: 'webmcp', name: 'Browser agent' },
  });
  expect(await page.evaluate(() => tesseron.getState().status)).toBe('idle');
});

test('results take the forms that they have over the gateway', async () => {
  const page = await openExposed(() => {
    tesseron.action('text').handler(() => 'plain');
    tesseron.action('nothing').handler(() => {});
    tesseron.action('odd').handler(() => ({ big: 1n, map: new Map([['a', new Set([1])]]) }));
    tesseron.action('picture').handler(() => new Blob(['png'], { type: 'image/png' }));
  });
  expect(await callTool(page, 'text')).toBe('plain');
  expect(await callTool(page, 'nothing')).toBe('Operation succeeded');
  expect(await callTool(page, 'odd')).toBe('{"big":"1","map":{"a":[1]}}');
  expect(JSON.parse(await callTool(page, 'picture'))).toEqual({
    content: [{ type: 'image', data: btoa('png'), mimeType: 'image/png' }],
  });
});

test('every kind of failure keeps its message', async () => {
  const page = await openExposed(() => {
    tesseron
      .action('typed')
      .input(z.object({ title: z.string() }))
      .handler(() => 'ran');
    tesseron.action('throws').handler(() => Promise.reject(Error('The disk is full.')));
    tesseron
      .action('hangs')
      .timeout({ ms: 20 })
      .handler(() => new Promise(() => {}));
    tesseron.action('samples').handler((_, ctx) => ctx.sample({ prompt: 'Hello' }));
    tesseron.action('cycle').handler(() => {
      const loop = [];
      loop.push(loop);
      return loop;
    });
    tesseron.action('guarded').handler(() => 'ran');
    tesseron.use(({ name }, next) => (name === 'guarded' ? Promise.reject('Sign in.') : next()));
  });
  expect(errorOf(await callTool(page, 'typed', { title: 1 }))).toMatch(/title: .*string/);
  expect(errorOf(await callTool(page, 'throws'))).toBe('The disk is full.');
  expect(errorOf(await callTool(page, 'hangs'))).toContain('timed out after 20 ms');
  expect(errorOf(await callTool(page, 'samples'))).toContain('does not support sampling');
  expect(errorOf(await callTool(page, 'cycle'))).toContain('cannot be sent as JSON');
  expect(errorOf(await callTool(page, 'guarded'))).toBe('Sign in.');
});

test('the browser’s cancellation reaches the handler', async () => {
  const page = await openExposed(() => {
    window.controller = new AbortController();
    window.reason = new Promise((resolve) =>
      tesseron.action('slow').handler((_, { signal }) => {
        signal.addEventListener('abort', () => resolve(signal.reason.name));
        controller.abort();
        return new Promise(() => {});
      }),
    );
  });
  const reason = await page.evaluate(async () => {
    const [tool] = await document.modelContext.getTools();
    document.modelContext.executeTool(tool, {}, { signal: controller.signal }).catch(() => {});
    return window.reason;
  });
  expect(reason).toBe('CancelledError');
});

test('a call asks its questions in the page, and shows in the activity list', async () => {
  const page = await openExposed(() => {
    tesseron.use(confirmAnnotated());
    tesseron
      .action('wipe')
      .annotate({ requiresConfirmation: true })
      .handler(() => 'wiped');
    mountConnect(tesseron, { manual: true });
  });
  const result = callTool(page, 'wipe');
  await page.getByRole('button', { name: 'Confirm' }).click();
  expect(await result).toBe('wiped');
  expect(await page.getByRole('listitem').innerText()).toMatch(/wipe by Browser agent\s+Done/);
});

test('follows additions, changes and removals, and then its own removal', async () => {
  const page = await openExposed(() => void tesseron.action('old').handler(() => 1));
  await page.evaluate(() => {
    tesseron.removeAction('old');
    tesseron.action('fresh').handler(() => 'first');
  });
  await expect.poll(() => toolNames(page)).toEqual(['fresh']);

  await page.evaluate(() => void tesseron.action('fresh').handler(() => 'second'));
  expect(await callTool(page, 'fresh')).toBe('second');

  await page.evaluate(() => void tesseron.action('fresh').describe('Reworded').handler(String));
  const description = async () => (await document.modelContext.getTools())[0]?.description;
  await expect.poll(() => page.evaluate(description)).toBe('Reworded');

  await page.evaluate(() => {
    stopExposing();
    tesseron.action('late').handler(() => 1);
  });
  expect(await toolNames(page)).toEqual([]);
});

test('starting, stopping and starting again leaves one copy, until the last user stops', async () => {
  const page = await pages.open();
  const warnings = [];
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()));
  await page.evaluate(async () => {
    tesseron.action('list').handler(() => 'listed');
    // Stopped before its first update, and then at each point during one.
    for (let ticks = 0; ticks < 6; ticks++) {
      const stop = exposeToWebMcp();
      for (let tick = 0; tick < ticks; tick++) await null;
      stop();
    }
    const stopFirst = exposeToWebMcp();
    window.stopLast = exposeToWebMcp();
    stopFirst();
    stopFirst();
  });
  await expect.poll(() => toolNames(page)).toEqual(['list']);
  expect(await callTool(page, 'list')).toBe('listed');
  await page.evaluate(() => stopLast());
  expect(await toolNames(page)).toEqual([]);
  expect(warnings).toEqual([]);
});

test('names and inputs that WebMCP would refuse are reshaped', async () => {
  const page = await openExposed(() => {
    for (const name of ['a b', 'a/b', 'a_b', 'x'.repeat(200)]) {
      tesseron.action(name).handler(() => name);
    }
    tesseron
      .action('shout')
      .input(z.string())
      .handler((text) => text.toUpperCase());
  });
  const names = (await toolNames(page)).filter((name) => name !== 'shout');
  const results = await Promise.all(names.map((name) => callTool(page, name)));
  expect(results.sort()).toEqual(['a b', 'a/b', 'a_b', 'x'.repeat(200)]);
  expect(await callTool(page, 'shout', { input: 'hi' })).toBe('HI');
});

test('a name that the page has taken is left alone, with a warning, until it is free', async () => {
  const page = await pages.open();
  const warning = page.waitForEvent('console', (message) => message.type() === 'warning');
  await page.evaluate(async () => {
    window.own = new AbortController();
    const tool = { name: 'save', description: 'Save', execute: () => 'page' };
    await document.modelContext.registerTool(tool, { signal: own.signal });
    tesseron.action('save').handler(() => 'action');
    exposeToWebMcp();
  });
  expect((await warning).text()).toContain('WebMCP refused the tool "save"');
  expect(await callTool(page, 'save')).toBe('page');
  await page.evaluate(() => own.abort());
  await expect.poll(() => callTool(page, 'save')).toBe('action');
});

test('works with the older navigator.modelContext, which has no signals', async () => {
  const page = await pages.open();
  await page.evaluate(() => {
    window.tools = new Map();
    delete Document.prototype.modelContext;
    navigator.modelContext = {
      registerTool: (tool) => void tools.set(tool.name, tool),
      unregisterTool: (name) => void tools.delete(name),
    };
    tesseron.action('list').handler(() => 'listed');
    window.stops = [exposeToWebMcp(), importFromWebMcp()];
  });
  expect(await page.evaluate(() => tools.get('list').execute())).toBe('listed');
  expect(await page.evaluate(() => stops.map((stop) => stop()) && tools.size)).toBe(0);
});
