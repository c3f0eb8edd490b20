import { afterEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { confirmAnnotated, ElicitationNotAvailableError, TesseronError } from '../index.js';
import { FakeGateway, never, newClient } from '../testing/fake-gateway.test.helper.js';
import { createTestAgent } from '../testing/index.js';

afterEach(() => vi.useRealTimers());

async function run(use, agentOptions, client = newClient()) {
  client
    .action('act')
    .timeout({ ms: 1000 })
    .handler((_, ctx) => use(ctx));
  return (await createTestAgent(client, agentOptions)).invoke('act');
}

const Name = z.object({ name: z.string() });
const confirm = (ctx) => ctx.confirm({ question: 'Sure?' });
const elicit = (ctx) => ctx.elicit({ question: 'Who?', schema: Name });

test('the context follows the claim, and then the agent named on the call', async () => {
  const gateway = new FakeGateway();
  const client = newClient();
  client
    .action('who')
    .handler((_, ctx) => [ctx.agent.name, ctx.agentCapabilities, ctx.client.origin]);
  await client.connect(gateway);
  const agentCapabilities = { sampling: false, elicitation: true, subscriptions: true };
  gateway.deliver({
    method: 'tesseron/claimed',
    params: { agent: { id: 'a', name: 'A' }, agentCapabilities },
  });
  expect((await gateway.invoke('who')).result.output).toEqual([
    'A',
    agentCapabilities,
    'app://shop',
  ]);
  const params = { name: 'who', invocationId: 'x', agent: { id: 'b', name: 'B' } };
  expect((await gateway.request('actions/invoke', params)).result.output[0]).toBe('B');
});

test('progress and logs arrive, and never throw', async () => {
  const client = newClient();
  const cyclic = {};
  cyclic.self = cyclic;
  client.action('act').handler((_, { progress, log }) => {
    progress({ data: cyclic });
    progress({ percent: 50 });
    log({ level: 'warn', message: 'Low', meta: cyclic });
  });
  const agent = await createTestAgent(client);
  const onProgress = vi.fn();
  await agent.invoke('act', {}, { onProgress });
  expect(onProgress.mock.calls).toEqual([[{}], [{ percent: 50 }]]);
  expect(agent.logs).toEqual([{ level: 'warn', message: 'Low' }]);
});

test('sampling gives text, or the validated value however it was sent', async () => {
  const sample = (schema, reply) =>
    run((ctx) => ctx.sample({ prompt: 'p', schema }), { onSample: () => reply });
  expect(await sample(undefined, '{"a":1}')).toBe('{"a":1}');
  expect(await sample(Name, { name: 'x' })).toEqual({ name: 'x' });
  expect(await sample(Name, '{"name":"x"}')).toEqual({ name: 'x' });
  expect(await sample(z.string(), '42')).toBe('42');
  await expect(sample(Name, 'no')).rejects.toMatchObject({ code: -32004 });
  await expect(run((ctx) => ctx.sample({ prompt: 'p' }))).rejects.toMatchObject({
    name: 'SamplingNotAvailableError',
    message: expect.stringContaining('Test agent'),
  });
});

test.each([
  ['accept', true, { name: 'x' }],
  ['decline', false, null],
  ['cancel', false, null],
])('%s answers confirm and elicit', async (action, confirmed, elicited) => {
  const onElicit = () => ({ action, value: { name: 'x' } });
  expect(await run(confirm, { onElicit })).toBe(confirmed);
  expect(await run(elicit, { onElicit })).toEqual(elicited);
});

test('with nobody to ask, confirm is false and the others throw', async () => {
  expect(await run(confirm)).toBe(false);
  await expect(run(elicit)).rejects.toBeInstanceOf(ElicitationNotAvailableError);
  const open = (ctx) => ctx.elicitUrl({ question: 'Pay', url: 'https://example.com' });
  await expect(run(open)).rejects.toBeInstanceOf(ElicitationNotAvailableError);
});

test('a form is flat, and a URL is a web page', async () => {
  const onElicit = vi.fn(() => false);
  const form = (schema) => run((ctx) => ctx.elicit({ question: 'q', schema }), { onElicit });
  await expect(form(z.object({ ok: z.string(), address: Name }))).rejects.toMatchObject({
    code: -32602,
    message: expect.stringContaining('"address"'),
  });
  await expect(form(z.string())).rejects.toMatchObject({ code: -32602 });
  const script = (ctx) => ctx.elicitUrl({ question: 'q', url: 'javascript:alert(1)' });
  await expect(run(script, { onElicit })).rejects.toMatchObject({ code: -32602 });
  expect(onElicit).not.toHaveBeenCalled();

  const Size = z.enum(['s', 'm']).meta({ id: 'Size' });
  await form(z.object({ size: Size, also: z.array(Size) }).meta({ id: 'Order' }));
  expect(onElicit.mock.calls[0][0].schema.properties).toMatchObject({
    size: { enum: ['s', 'm'] },
    also: { items: { enum: ['s', 'm'] } },
  });
});

test('the clock stops while a person is asked, and goes on afterwards', async () => {
  vi.useFakeTimers();
  const onElicit = () => new Promise((resolve) => setTimeout(resolve, 5000, true));
  const settled = vi.fn();
  const slowly = async (ctx) => {
    await new Promise((resolve) => setTimeout(resolve, 400));
    await confirm(ctx);
    await never();
  };
  run(slowly, { onElicit }).catch(settled);
  await vi.advanceTimersByTimeAsync(5999);
  expect(settled).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(settled.mock.calls).toMatchObject([[{ code: -32002 }]]);
});

test('askWith steps in when the client cannot ask, or always', async () => {
  const answerer = (options) => {
    const client = newClient();
    client.askWith(() => ({ action: 'accept', value: { name: 'page' } }), options);
    return client;
  };
  const onElicit = () => ({ action: 'accept', value: { name: 'agent' } });
  expect(await run(elicit, {}, answerer())).toEqual({ name: 'page' });
  expect(await run((ctx) => ctx.agentCapabilities.elicitation, {}, answerer())).toBe(true);
  expect(await run(elicit, { onElicit }, answerer())).toEqual({ name: 'agent' });
  expect(await run(elicit, { onElicit }, answerer({ always: true }))).toEqual({ name: 'page' });

  const removed = newClient();
  removed.askWith(() => true)();
  expect(await run(confirm, {}, removed)).toBe(false);
});

test('a question in the page is withdrawn after ten minutes', async () => {
  vi.useFakeTimers();
  const client = newClient();
  const questions = [];
  client.askWith((question) => questions.push(question) && never());
  const outcome = run(confirm, {}, client).catch((error) => error);
  await vi.advanceTimersByTimeAsync(600_000);
  expect(await outcome).toMatchObject({ code: -32002 });
  expect(questions).toMatchObject([{ kind: 'confirm', action: 'act', signal: { aborted: true } }]);
});

test('middleware runs in order on validated input, and may skip or map', async () => {
  const client = newClient();
  const seen = [];
  client.use((call, next) => {
    seen.push(['outer', call.input]);
    return next().catch(() => Promise.reject(new TesseronError(1, 'Mapped')));
  });
  const remove = client.use((call, next) => (call.annotations.readOnly ? next() : 'Skipped'));
  client
    .action('act')
    .input(z.coerce.number())
    .handler(() => Promise.reject(new Error('Raw')));
  const agent = await createTestAgent(client);
  expect(await agent.invoke('act', '1')).toBe('Skipped');
  remove();
  await expect(agent.invoke('act', '2')).rejects.toMatchObject({ code: 1, message: 'Mapped' });
  expect(seen).toEqual([
    ['outer', 1],
    ['outer', 2],
  ]);
});

test('confirmAnnotated asks before marked actions only', async () => {
  const client = newClient();
  const wipe = vi.fn();
  client.use(confirmAnnotated());
  client.action('wipe').annotate({ requiresConfirmation: true }).handler(wipe);
  client.action('look').handler(() => 'Seen');
  const onElicit = vi.fn().mockReturnValueOnce(false).mockReturnValueOnce(true);
  const agent = await createTestAgent(client, { onElicit });
  expect(await agent.invoke('look')).toBe('Seen');
  await expect(agent.invoke('wipe', { all: true })).rejects.toThrow('did not run');
  expect(wipe).not.toHaveBeenCalled();
  await agent.invoke('wipe');
  expect(wipe).toHaveBeenCalledOnce();
  expect(onElicit.mock.calls[0][0].question).toBe(
    'Allow Test agent to run "wipe" with {"all":true}?',
  );
});
