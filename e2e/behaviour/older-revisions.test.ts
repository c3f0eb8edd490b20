import { content } from '@tesseron/server';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { useApp } from '../support/fixtures.js';
import { GatewayProcess } from '../support/gateway-process.js';
import { freePort } from '../support/ports.js';
import { RawClient } from './raw-client.js';
import { BASE64, blobOf, offerOneOfEach } from './samples.js';
import { CLAIM_TOOL, TRANSPORTS } from './stage.js';

const REVISIONS = {
  '2024-11-05': { blocks: ['image', 'resource', 'text'], capabilities: { sampling: {} } },
  '2025-03-26': { blocks: ['image', 'audio', 'text'], capabilities: { sampling: {} } },
  '2025-06-18': {
    blocks: ['image', 'audio', 'resource_link'],
    capabilities: { sampling: {}, elicitation: {} },
  },
  '2025-11-25': {
    blocks: ['image', 'audio', 'resource_link'],
    capabilities: { sampling: {}, elicitation: { form: {} } },
  },
};

async function startGateway(args) {
  const port = await freePort();
  const gateway = new GatewayProcess([...args, '--port', `${port}`]);
  const url = args.length ? await gateway.printed(/(http:\S+\/mcp)/) : undefined;
  await gateway.logged(/Listening for apps/);
  return { gateway, url, appUrl: `ws://127.0.0.1:${port}` };
}

describe.each(TRANSPORTS)('a client with no SDK on %s', (transport) => {
  // A stdio gateway serves one client. One over HTTP serves them all.
  let served: Awaited<ReturnType<typeof startGateway>> | undefined;
  beforeAll(async () => {
    if (transport === 'http')
      served = await startGateway(['serve', '--http-port', '0', '--no-auth']);
  });
  afterAll(() => served?.gateway.stop());

  async function connect(revision, capabilities) {
    const { gateway, url, appUrl } = served ?? (await startGateway([]));
    if (!served) onTestFinished(() => gateway.stop());
    const client = new RawClient(url ?? gateway);
    const { protocolVersion } = await client.initialize(revision, capabilities);
    const pair = async (app) =>
      client.call(CLAIM_TOOL, { code: (await app.connect(appUrl)).claimCode });
    return { client, protocolVersion, pair };
  }

  test.each(Object.keys(REVISIONS))('is served all that %s has, and no more', async (revision) => {
    const { blocks, capabilities } = REVISIONS[revision];
    const { client, protocolVersion, pair } = await connect(revision, capabilities);
    expect(protocolVersion).toBe(revision);

    const id = `shop${revision.replaceAll('-', '')}`;
    const app = offerOneOfEach(useApp(id));
    const rich = content.all(blobOf('image/png'), blobOf('audio/wav'), content.link('shop://7'));
    app.action('rich').handler(() => rich);
    app.prompt('rich').handler(() => [{ role: 'user', content: rich }]);
    app
      .action('skus')
      .output(z.array(z.string()))
      .strictOutput()
      .handler(() => ['mug']);
    app.action('ask').handler(async (_input, { progress, log, sample, confirm, elicitUrl }) => {
      progress({ percent: 10 });
      log({ level: 'info', message: 'Asking' });
      return [
        await sample({ prompt: 'Name it', maxTokens: 50 }),
        await confirm({ question: 'Sure?' }),
        await elicitUrl({ question: 'Pay', url: 'https://pay.example' }).catch(({ code }) => code),
      ];
    });
    await pair(app);

    const { tools } = await client.request('tools/list');
    expect(tools.find(({ name }) => name === `${id}__skus`).outputSchema.type).toBe('object');
    expect((await client.call(`${id}__skus`)).content).toEqual([{ type: 'text', text: '["mug"]' }]);
    const { contents } = await client.request('resources/read', { uri: `tesseron://${id}/cart` });
    expect(contents[0].text).toBe('["mug"]');

    const result = await client.call(`${id}__rich`);
    expect(Object.keys(result)).toEqual(['content']);
    expect(result.content.map(({ type }) => type)).toEqual(blocks);
    expect(JSON.stringify(result.content[1])).toContain(BASE64);
    expect(JSON.stringify(result.content[2])).toContain('shop://7');
    const { messages } = await client.request('prompts/get', { name: `${id}__rich` });
    expect(messages.map((message) => message.content)).toEqual(result.content);

    const asking = client.request('tools/call', {
      name: `${id}__ask`,
      _meta: { progressToken: 0 },
    });
    const { params: progress } = await client.next('notifications/progress');
    expect(progress).toEqual({ progressToken: 0, progress: 10, total: 100 });
    expect((await client.next('notifications/message')).params.data).toBe('Asking');
    const sampling = await client.next('sampling/createMessage');
    expect(sampling.params.maxTokens).toBe(50);
    const said = { role: 'assistant', model: 'raw', content: { type: 'text', text: 'Mug' } };
    await client.send({ id: sampling.id, result: said });
    if (capabilities.elicitation) {
      const question = await client.next('elicitation/create');
      await client.send({ id: question.id, result: { action: 'accept' } });
    }
    const answers = JSON.parse((await asking).content[0].text);
    expect(answers).toEqual(['Mug', !!capabilities.elicitation, -32007]);
  });

  test('on 2025-06-18 is shown choices in the only ways that it has', async () => {
    const { client, pair } = await connect('2025-06-18', { elicitation: {} });
    const sizes = [
      z.literal('s').meta({ title: 'Small' }),
      z.literal('l').meta({ title: 'Large' }),
    ];
    const schema = z.object({
      extras: z.array(z.enum(['milk', 'sugar'])).meta({ title: 'Extras' }),
      extras_1: z.union(sizes),
    });
    const app = useApp('cafe');
    app.action('order').handler((_input, { elicit }) => elicit({ question: 'How?', schema }));
    await pair(app);
    const ordering = client.call('cafe__order');
    const { id, params } = await client.next('elicitation/create');
    expect(params.requestedSchema).toEqual({
      type: 'object',
      properties: {
        extras_1_: { type: 'boolean', title: 'Extras: milk', default: false },
        extras_2: { type: 'boolean', title: 'Extras: sugar', default: false },
        extras_1: { type: 'string', enum: ['s', 'l'], enumNames: ['Small', 'Large'] },
      },
      required: ['extras_1'],
    });
    await client.send({
      id,
      result: { action: 'accept', content: { extras_2: true, extras_1: 'l' } },
    });
    expect(JSON.parse((await ordering).content[0].text)).toEqual({
      extras: ['sugar'],
      extras_1: 'l',
    });
  });

  test('that asks for an unknown revision is offered the newest with sessions', async () => {
    expect((await connect('2023-01-01')).protocolVersion).toBe('2025-11-25');
  });

  test('may send a batch on 2025-03-26', async () => {
    const { client } = await connect('2025-03-26');
    await client.send([
      { id: 1, method: 'ping' },
      { id: 2, method: 'prompts/list' },
    ]);
    expect(await client.next(({ id }) => id === 1)).toMatchObject({ result: {} });
    expect(await client.next(({ id }) => id === 2)).toMatchObject({ result: { prompts: [] } });
  });
});
