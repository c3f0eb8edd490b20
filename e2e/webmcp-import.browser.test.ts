import { expect, test } from 'vitest';
import { z } from 'zod';
import { useAgent } from './support/fixtures.js';
import { useSdkPages } from './support/sdk-page.js';
import { toolNames, WEBMCP_FLAG } from './support/webmcp.js';

const pages = useSdkPages(WEBMCP_FLAG);

/** In the page, `addTool()` registers a native tool and `addForm()` a declarative one. */
async function openImporting() {
  const page = await pages.open();
  await page.evaluate(async () => {
    window.addTool = async (name, execute, details) => {
      const controller = new AbortController();
      const tool = { name, description: `About ${name}`, execute, ...details };
      await document.modelContext.registerTool(tool, { signal: controller.signal });
      return controller;
    };
    window.addForm = (name, submitsItself) => {
      const form = document.querySelector('#slot').appendChild(document.createElement('form'));
      form.append(
        Object.assign(document.createElement('input'), { name: 'city', required: true }),
        Object.assign(document.createElement('button'), { textContent: 'Book' }),
      );
      form.setAttribute('toolname', name);
      form.setAttribute('tooldescription', 'Book a room');
      form.toggleAttribute('toolautosubmit', submitsItself);
      form.addEventListener('submit', (event) => {
        event.preventDefault();
        event.respondWith(Promise.resolve({ booked: form.city.value }));
      });
    };
    window.agent = await createTestAgent(tesseron);
    window.stopImporting = importFromWebMcp();
  });
  const actions = () => page.evaluate(() => agent.actions);
  return {
    page,
    actions,
    offers: (...names) =>
      expect.poll(async () => (await actions()).map(({ name }) => name).sort()).toEqual(names),
    invoke: (name, input) => page.evaluate((call) => agent.invoke(...call), [name, input]),
  };
}

async function openPaired() {
  const [{ page }, agent] = await Promise.all([openImporting(), useAgent()]);
  const { claimCode } = await page.evaluate(
    (url) => tesseron.app({ id: 'travel', name: 'Travel' }).connect(url),
    agent.url,
  );
  await agent.claim(claimCode);
  return { page, agent };
}

test('offers a tool with its schema and hints, behind the middleware', async () => {
  const { page, actions, offers, invoke } = await openImporting();
  const inputSchema = { type: 'object', properties: { a: { type: 'number' } } };
  await page.evaluate(async (inputSchema) => {
    const annotations = { readOnlyHint: true };
    await addTool('double', ({ a }) => ({ twice: a * 2 }), { inputSchema, annotations });
    await addTool('pay', () => 'paid', { annotations: { consequentialHint: true } });
    tesseron.use(confirmAnnotated());
  }, inputSchema);
  await offers('double', 'pay');
  expect(await actions()).toMatchObject([
    { description: 'About double', inputSchema, annotations: { readOnly: true } },
    { annotations: { requiresConfirmation: true } },
  ]);
  expect(await invoke('double', { a: 4 })).toEqual({ twice: 8 });
  await expect(invoke('pay')).rejects.toThrow("needs the user's confirmation");
});

test('understands results in the shape of MCP’s, and leaves the rest as they are', async () => {
  const { page, offers, invoke } = await openImporting();
  await page.evaluate(() => addTool('echo', ({ value }) => value));
  await offers('echo');
  const echo = (value) => invoke('echo', { value });
  const text = { type: 'text', text: 'Sold out.' };
  const image = { type: 'image', data: btoa('png'), mimeType: 'image/png' };

  expect(await echo({ content: [text] })).toBe('Sold out.');
  expect(await echo({ content: [text, image] })).toEqual([text, image]);
  await expect(echo({ content: [text], isError: true })).rejects.toThrow('Sold out.');
  const untouched = ['007', '{"id":12345678901234567890}', [1], null, undefined];
  for (const value of [...untouched, { content: ['a'] }, { content: [text], title: 'Post' }]) {
    expect(await echo(value)).toEqual(value);
  }
});

test('a cancelled call aborts the tool’s signal', async () => {
  const { page, offers } = await openImporting();
  await page.evaluate(async () => {
    window.controller = new AbortController();
    await addTool('slow', (_, { signal }) => {
      window.toolSignal = signal;
      controller.abort();
      return new Promise(() => {});
    });
  });
  await offers('slow');
  const call = page.evaluate(() => agent.invoke('slow', {}, { signal: controller.signal }));
  await expect(call).rejects.toThrow('cancelled');
  await expect.poll(() => page.evaluate(() => toolSignal.aborted)).toBe(true);
});

test('a declarative form is an action for as long as it is on the page', async () => {
  const { page, offers, invoke } = await openImporting();
  await page.evaluate(() => addForm('book', true));
  await offers('book');
  expect(await invoke('book', { city: 'Oslo' })).toEqual({ booked: 'Oslo' });
  await expect(invoke('book', { city: '' })).rejects.toThrow(/validation failed: city/);
  await page.evaluate(() => document.forms[0].remove());
  await offers();
});

test('an MCP client submits a form through the gateway', async () => {
  const { page, agent } = await openPaired();
  await page.evaluate(() => addForm('book', true));
  await expect.poll(() => agent.toolNames()).toContain('travel__book');
  expect((await agent.call('travel__book', { city: 'Oslo' })).value).toEqual({ booked: 'Oslo' });
});

test('a tool’s title, hint and structured content reach an MCP client', async () => {
  const { page, agent } = await openPaired();
  const details = { title: 'Guest reviews', annotations: { untrustedContentHint: true } };
  await page.evaluate((details) => addTool('reviews', (result) => result, details), details);
  await expect.poll(() => agent.toolNames()).toContain('travel__reviews');
  // Unparsed, because `listTools()` drops the annotations that MCP does not define.
  const { tools } = await agent.client.request({ method: 'tools/list' }, z.any());
  expect(tools.find(({ name }) => name === 'travel__reviews')).toMatchObject(details);

  const call = (result) => agent.client.callTool({ name: 'travel__reviews', arguments: result });
  const structuredContent = { stars: 4 };
  const both = { content: [{ type: 'text', text: 'Four stars.' }], structuredContent };
  expect(await call(both)).toMatchObject(both);
  expect(await call({ content: [], structuredContent })).toMatchObject({
    content: [{ text: '{"stars":4}' }],
    structuredContent,
  });
});

test('a form that the person must submit waits as long as a question does', async () => {
  const { page, actions, offers, invoke } = await openImporting();
  await page.evaluate(() => addForm('book', false));
  await offers('book');
  expect(await actions()).toMatchObject([{ timeoutMs: 600_000 }]);
  const result = invoke('book', { city: 'Oslo' });
  await expect.poll(() => page.getByRole('textbox').inputValue()).toBe('Oslo');
  await page.getByRole('button', { name: 'Book' }).click();
  expect(await result).toEqual({ booked: 'Oslo' });
});

test('follows a tool that is replaced, and then its own removal', async () => {
  const { page, actions, offers, invoke } = await openImporting();
  const first = await page.evaluateHandle(() => addTool('greet', () => 'first'));
  await offers('greet');
  await first.evaluate((controller) => {
    controller.abort();
    return addTool('greet', () => 'second', { description: 'Reworded' });
  });
  await expect.poll(actions).toMatchObject([{ description: 'Reworded' }]);
  expect(await invoke('greet')).toBe('second');
  await page.evaluate(() => stopImporting());
  expect(await actions()).toEqual([]);
});

test('the app’s own action wins, whichever came first', async () => {
  const { page, offers, invoke } = await openImporting();
  await page.evaluate(async () => {
    tesseron.action('early').handler(() => 'action');
    for (const name of ['early', 'late']) await addTool(name, () => 'tool');
  });
  await offers('early', 'late');
  await page.evaluate(() => void tesseron.action('late').handler(() => 'action'));
  expect([await invoke('early'), await invoke('late')]).toEqual(['action', 'action']);

  await page.evaluate(() => tesseron.removeAction('early'));
  await offers('early', 'late');
  expect(await invoke('early')).toBe('tool');
  await page.evaluate(() => stopImporting());
  await offers('late');
});

test('leaves out the tools of other frames', async () => {
  const { page, offers } = await openImporting();
  await page.evaluate(async () => {
    const frame = Object.assign(document.createElement('iframe'), { src: '/frame' });
    await new Promise((resolve) =>
      document.body.appendChild(frame).addEventListener('load', resolve),
    );
    const tool = { name: 'framed', description: 'Framed', execute: () => 1 };
    await frame.contentDocument.modelContext.registerTool(tool);
    await addTool('own', () => 1);
  });
  expect(await toolNames(page)).toEqual(['framed', 'own']);
  await offers('own');
});

test('both directions on two clients copy each thing once, and never a copy', async () => {
  const { page, offers } = await openImporting();
  await page.evaluate(async () => {
    window.other = new WebTesseronClient();
    window.otherAgent = await createTestAgent(other);
    other.action('theirs').handler(() => 1);
    tesseron.action('mine').handler(() => 1);
    importFromWebMcp(other);
    exposeToWebMcp(other);
    window.stopExposing = exposeToWebMcp();
    window.native = await addTool('native', () => 1);
  });
  const otherNames = () => page.evaluate(() => otherAgent.actions.map(({ name }) => name).sort());
  await offers('mine', 'native');
  await expect.poll(otherNames).toEqual(['native', 'theirs']);
  expect(await toolNames(page)).toEqual(['mine', 'native', 'theirs']);

  // A copy of a copy would keep each of these alive.
  await page.evaluate(() => {
    native.abort();
    other.removeAction('theirs');
    stopExposing();
  });
  await expect.poll(() => toolNames(page)).toEqual([]);
  await expect.poll(otherNames).toEqual([]);
  await offers('mine');

  await page.evaluate(() => addTool('theirs', () => 1));
  await offers('mine', 'theirs');
});

test('a name that passes from one client to another is still not imported', async () => {
  const { page, offers } = await openImporting();
  await page.evaluate(() => {
    window.clients = [new WebTesseronClient(), new WebTesseronClient()];
    for (const client of clients) client.action('shared').handler(() => 1);
    window.stopFirst = exposeToWebMcp(clients[0]);
  });
  await expect.poll(() => toolNames(page)).toEqual(['shared']);
  await page.evaluate(() => {
    exposeToWebMcp(clients[1]);
    stopFirst();
  });
  await page.evaluate(() => addTool('native', () => 1));
  expect(await toolNames(page)).toEqual(['native', 'shared']);
  await offers('native');
});

test('neither direction does anything in a browser without WebMCP', async () => {
  const page = await pages.open({ before: () => delete Document.prototype.modelContext });
  const names = await page.evaluate(async () => {
    tesseron.action('list').handler(() => []);
    const stops = [exposeToWebMcp(), importFromWebMcp()];
    const { actions } = await createTestAgent(tesseron);
    for (const stop of stops) stop();
    return [document.modelContext, ...actions.map(({ name }) => name)];
  });
  expect(names).toEqual([undefined, 'list']);
});
