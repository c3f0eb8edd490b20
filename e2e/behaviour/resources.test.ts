import { TesseronError, TesseronErrorCode } from '@tesseron/server';
import { expect, test } from 'vitest';
import { useApp } from '../support/fixtures.js';
import { BASE64, blobOf } from './samples.js';
import { inEveryClient, LIST_APPS } from './stage.js';

inEveryClient({ args: LIST_APPS }, (stage) => {
  const contentsAt = async (uri) => (await stage.agent.client.readResource({ uri })).contents;
  const textAt = async (uri) => (await contentsAt(uri))[0].text;
  const offer = (app, name, uri, reader) => app.resource(name).uri(uri).read(reader);

  test('text and JSON are listed and read, with their types', async () => {
    const { app } = stage;
    app
      .resource('cart')
      .describe('The cart')
      .read(() => ({ skus: [] }));
    app.resource('my notes/today').read(() => 'Buy tea');
    offer(app, 'stock', 'shop://stock.csv', () => 'a,b').mimeType('text/csv');
    await stage.pair();

    const { resources } = await stage.agent.client.listResources();
    expect(resources).toMatchObject([
      { uri: 'tesseron://shop/cart', name: 'cart', description: 'The cart' },
      { name: 'my notes/today' },
      { uri: 'shop://stock.csv', mimeType: 'text/csv' },
    ]);
    expect(await Promise.all(resources.map(({ uri }) => contentsAt(uri)))).toEqual([
      [{ uri: 'tesseron://shop/cart', mimeType: 'application/json', text: '{"skus":[]}' }],
      [{ uri: resources[1].uri, mimeType: 'text/plain', text: 'Buy tea' }],
      [{ uri: 'shop://stock.csv', mimeType: 'text/csv', text: 'a,b' }],
    ]);
  });

  test('a Blob is read as bytes, and the read tool gives a model what it can use', async () => {
    const { agent, app } = stage;
    app.resource('logo').read(() => blobOf('image/png'));
    app.resource('terms').read(() => blobOf('application/pdf'));
    app.resource('stock').read(() => new Blob(['müg,2'], { type: 'text/csv' }));
    app.resource('legacy').read(() => blobOf('text/csv'));
    await stage.pair();

    const uri = 'tesseron://shop/logo';
    expect(await contentsAt(uri)).toEqual([{ uri, mimeType: 'image/png', blob: BASE64 }]);
    const blocksOf = async (name) => (await agent.read('shop', name)).content;
    expect(await blocksOf('logo')).toEqual([
      { type: 'image', data: BASE64, mimeType: 'image/png' },
    ]);
    expect(await blocksOf('stock')).toEqual([{ type: 'text', text: 'müg,2' }]);
    for (const name of ['terms', 'legacy']) {
      expect(await blocksOf(name)).toMatchObject([{ resource: { blob: BASE64 } }]);
    }
  });

  test.each([
    ['shop://orders/{id}', 'shop://orders/a%20b%2F7', { id: 'a b/7' }],
    ['shop://orders/{id}', 'shop://orders/1,2', { id: '1,2' }],
    ['shop://orders/{id}/lines/{line}', 'shop://orders/7/lines/2', { id: '7', line: '2' }],
    ['shop://files/{+path}', 'shop://files/a/b.txt', { path: 'a/b.txt' }],
    [
      'shop://search{?query,limit}',
      'shop://search?query=mug&limit=2',
      { query: 'mug', limit: '2' },
    ],
    ['shop://search{?query,limit}', 'shop://search?limit=2', { limit: '2' }],
    ['shop://orders/{id}{?view}', 'shop://orders/7', { id: '7' }],
  ])('the template %s gives its reader the variables of %s', async (template, uri, variables) => {
    offer(stage.app, 'found', template, (given) => given);
    await stage.pair();
    expect(await stage.lists()).toMatchObject({ resources: [], templates: [template] });
    expect(await contentsAt(uri)).toMatchObject([{ uri, text: JSON.stringify(variables) }]);
    expect((await stage.agent.read('shop', uri)).value).toEqual(variables);
    expect((await stage.agent.read('shop', 'found')).text).toContain(template);
  });

  test('a template with many ways to match does not stall the gateway', async () => {
    offer(stage.app, 'dashes', 'shop://x/{a}-{b}-{c}-{d}-{e}-{f}-{g}-{h}/end', () => 'matched');
    await stage.pair();
    await expect(contentsAt(`shop://x/${'-'.repeat(1000)}`)).rejects.toThrow('No paired app');
  });

  test.each([
    ['its custom URI', 'shop://stock', 'shop://stock'],
    ['its default URI', 'tesseron://shop/cart', 'tesseron://shop/cart'],
    ['its template', 'shop://orders/{other}', 'shop://orders/7'],
    ['one URI of its template', 'shop://orders/7', 'shop://orders/7'],
    ['its template, with a wider one', 'shop://{+all}', 'shop://orders/7'],
    ['its default URIs, with a template', 'tesseron://{app}/{name}', 'tesseron://shop/cart'],
  ])('an app cannot take from another %s', async (_what, wanted, contested) => {
    const { app } = stage;
    const offerAll = () => {
      app.resource('cart').read(() => 'shop');
      offer(app, 'stock', 'shop://stock', () => 'shop');
      offer(app, 'order', 'shop://orders/{id}', () => 'shop');
    };
    offerAll();
    await stage.pair();
    const rival = useApp('rival');
    offer(rival, 'copy', wanted, () => 'rival');
    await stage.pair(rival);
    expect(await textAt(contested)).toBe('shop');

    // A view that unmounts and mounts again leaves no gap for the rival either.
    for (const name of ['cart', 'stock', 'order']) app.removeResource(name);
    await expect.poll(async () => (await stage.lists()).resources).not.toContain('shop://stock');
    offer(rival, 'again', wanted, () => 'rival');
    await expect
      .poll(async () => (await stage.agent.read('rival', 'again')).text)
      .not.toMatch(/no resource/);
    await expect(textAt(contested)).rejects.toThrow();
    offerAll();
    await expect.poll(() => textAt(contested)).toBe('shop');

    const [{ resources }] = (await stage.agent.call('tesseron__list_actions', { app_id: 'rival' }))
      .value.apps;
    const own = resources[0].uri ?? resources[0].uriTemplate.replace(/\{.*?\}/g, '7');
    expect(await textAt(own)).toBe('rival');
  });
});

inEveryClient({}, (stage) => {
  const gone = () => {
    throw new TesseronError(TesseronErrorCode.ActionNotFound, 'No such order.');
  };

  test("a missing resource has the code of the client's revision", async () => {
    const { app, agent, era } = stage;
    app.resource('order').uri('shop://orders/{id}').read(gone);
    await stage.pair();
    const failures = ['tesseron://shop/nothing', 'shop://orders/7'].map((uri) =>
      agent.client.readResource({ uri }),
    );
    if (era === 'legacy') failures.push(agent.subscribe('tesseron://shop/nothing'));
    for (const { reason } of await Promise.allSettled(failures)) {
      expect(reason).toMatchObject({
        code: era === 'legacy' ? -32002 : -32602,
        data: { uri: expect.any(String) },
      });
    }
  });

  test("a watched resource's reader can say that it is missing", async () => {
    const { app, agent } = stage;
    app
      .resource('order')
      .read(gone)
      .subscribe((emit) => emit('stale'));
    await stage.pair();
    const unsubscribe = await agent.subscribe('tesseron://shop/order');
    for (const more of [{}, { wait_ms: 50 }]) {
      expect(await agent.read('shop', 'order', more)).toMatchObject({
        isError: true,
        text: expect.stringContaining('No such order'),
      });
    }
    await unsubscribe();
  });
});
