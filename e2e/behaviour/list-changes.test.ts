import { TesseronErrorCode } from '@tesseron/server';
import { expect, test } from 'vitest';
import { useApp } from '../support/fixtures.js';
import { offerOneOfEach } from './samples.js';
import { BUILT_INS, inEveryClient } from './stage.js';

const LISTS = ['tools', 'resources', 'prompts'];
const changesHeard = ({ agent }) => LISTS.map((list) => agent.heard(`${list}/list_changed`).length);

function followsTheApp(stage) {
  test('a claim, a change and a goodbye each change the lists, and the client is told', async () => {
    const { app } = stage;
    const empty = await stage.lists();
    await stage.pair(offerOneOfEach(app));
    await expect.poll(() => changesHeard(stage)).toEqual([1, 1, 1]);
    expect(await stage.lists()).toEqual({
      tools: [...BUILT_INS, 'shop__add'],
      resources: ['tesseron://shop/cart'],
      templates: [],
      prompts: ['shop__gift'],
    });

    app.removeAction('add');
    app.action('pay').handler(() => 'paid');
    app.action('ship').handler(() => 'shipped');
    await expect.poll(() => changesHeard(stage)).toEqual([2, 1, 1]);
    expect(await stage.agent.toolNames()).toEqual([...BUILT_INS, 'shop__pay', 'shop__ship']);
    expect((await stage.call('pay')).text).toBe('paid');
    expect((await stage.call('add')).code).toBe(TesseronErrorCode.ActionNotFound);

    app.resource('total').read(() => 0);
    app.prompt('refund').handler(() => 'Refund it.');
    await expect.poll(() => changesHeard(stage)).toEqual([2, 2, 2]);

    await app.disconnect();
    await expect.poll(() => changesHeard(stage)).toEqual([3, 3, 3]);
    expect(await stage.lists()).toEqual(empty);
  });
}

inEveryClient({}, followsTheApp);

inEveryClient(
  {
    eras: ['modern'],
    args: ['--tool-surface', 'meta', '--auto-claim', 'kiosk'],
    isLocalOnly: true,
  },
  (stage) => {
    test('a claim changes no list, and the app is still of use', async () => {
      const { agent } = stage;
      const before = await stage.lists();
      await stage.pair(offerOneOfEach(stage.app));

      expect(await stage.lists()).toEqual(before);
      expect(before).toMatchObject({ tools: BUILT_INS, templates: ['tesseron://{app_id}/{name}'] });
      expect((await agent.invoke('shop', 'add')).text).toBe('added');
      const { contents } = await agent.client.readResource({ uri: 'tesseron://shop/cart' });
      expect(contents[0].text).toBe('["mug"]');

      // Anything that the claim had announced would arrive before this app's prompt does.
      const kiosk = useApp('kiosk');
      kiosk.prompt('help').handler(() => 'Help.');
      await kiosk.connect(agent.url);
      await expect.poll(() => changesHeard(stage)).toEqual([0, 0, 1]);
    });

    test('an app admitted by --auto-claim is listed', async () => {
      await offerOneOfEach(useApp('kiosk')).connect(stage.agent.url);
      await expect.poll(() => stage.agent.heard('prompts/list_changed')).toHaveLength(1);
      expect(await stage.lists()).toMatchObject({
        tools: BUILT_INS,
        resources: ['tesseron://kiosk/cart'],
        prompts: ['kiosk__gift'],
      });
    });
  },
);
