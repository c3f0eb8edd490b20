import { expect, onTestFinished, test } from 'vitest';
import { useApp } from '../support/fixtures.js';
import { GatewayProcess } from '../support/gateway-process.js';
import { freePort } from '../support/ports.js';
import { RawClient } from './raw-client.js';
import { CLAIM_TOOL } from './stage.js';

const envelope = (version) => ({
  'io.modelcontextprotocol/protocolVersion': version,
  'io.modelcontextprotocol/clientCapabilities': {},
});

async function onStdio(era) {
  const port = await freePort();
  const gateway = new GatewayProcess(['--port', `${port}`]);
  onTestFinished(() => gateway.stop());
  await gateway.logged(/Listening for apps/);
  const client = new RawClient(gateway);
  const _meta = era === 'modern' ? envelope('2026-07-28') : {};
  if (era === 'legacy') await client.initialize('2025-11-25', { sampling: {} });
  await client.request('tools/list', { _meta });
  const errorFor = async (message) => {
    await client.send(message);
    return (await client.next(({ id }) => id === message.id)).error;
  };
  return { client, _meta, errorFor, url: `ws://127.0.0.1:${port}` };
}

test.each(['legacy', 'modern'])(
  'on stdio, a %s client hears of each malformed request',
  async (era) => {
    const { _meta, errorFor } = await onStdio(era);
    const name = 'tesseron__list_actions';
    for (const method of ['tools/call', 'tools/list']) {
      for (const fault of [
        { params: { name, _meta: null } },
        { params: { name, _meta: { ..._meta, progressToken: null } } },
        { params: { name, _meta: { ..._meta, progressToken: 1.5 } } },
        { params: { name, _meta }, stray: true },
        { params: { name, _meta }, id: 1.5 },
        { params: { name, _meta }, id: null },
      ]) {
        expect(await errorFor({ id: 1, method, ...fault })).toMatchObject({ code: -32600 });
      }
      const params = { name, _meta: envelope('2099-01-01') };
      expect(await errorFor({ id: 1, method, params })).toMatchObject({
        code: -32022,
        data: { requested: '2099-01-01', supported: expect.arrayContaining(['2026-07-28']) },
      });
      expect(await errorFor({ id: 1, method, params: { name, _meta } })).toBeUndefined();
    }
  },
);

test('a malformed answer fails its question at once', async () => {
  const { client, url } = await onStdio('legacy');
  const app = useApp();
  app.action('ask').handler((_input, { sample }) => sample({ prompt: 'Name it' }));
  await client.call(CLAIM_TOOL, { code: (await app.connect(url)).claimCode });
  const asking = client.call('shop__ask');
  await client.send({ id: (await client.next('sampling/createMessage')).id, result: null });
  expect((await asking).content[0].text).toContain('Its answer is malformed');
});
