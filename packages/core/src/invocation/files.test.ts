import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { TesseronClient } from '../client.js';
import { REGISTRY } from '../declarations.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { TransportClosedError } from '../protocol/errors.js';
import { createTestAgent } from '../testing/test-agent.js';
import { confirmAnnotated } from './confirm-annotated.js';
import { invoke } from './invoke.js';

/** With each file as `name|type|text`. */
async function spelt(value) {
  if (value instanceof File) return `${value.name}|${value.type}|${await value.text()}`;
  if (typeof value !== 'object' || !value) return value;
  const members = await Promise.all(Object.values(value).map(spelt));
  if (Array.isArray(value)) return members;
  return Object.fromEntries(Object.keys(value).map((key, at) => [key, members[at]]));
}

async function appTaking(schema, pickFile?, jsonSchema?) {
  const client = new TesseronClient();
  client.action('take').input(schema, jsonSchema).timeout({ ms: 1000 }).handler(spelt);
  if (pickFile) client.askWith(() => false, { pickFile });
  const agent = await createTestAgent(client);
  return (input, options?) => agent.invoke('take', input, options);
}

const One = z.object({ file: z.file() });
const HI = 'data:text/plain;name=a.txt,hi';
const HI_FILE = 'a.txt|text/plain|hi';

test.each([
  ['data:text/csv;base64,YSxi', 'file|text/csv|a,b'],
  ['data:text/csv;base64,YS\nw%3D', 'file|text/csv|a,'],
  ['data:;base64,Pz8_Pg', 'file|application/octet-stream|???>'],
  [
    'DATA:Text/CSV;charset=utf-8;name=caf%C3%A9%20list.csv;BASE64,YSxi',
    'café list.csv|text/csv|a,b',
  ],
  ['data:text/csv;filename="my list.csv",a,b%0Aé,100% #1', 'my list.csv|text/csv|a,b\né,100% #1'],
  ['data:text/plain;name=..%2F..%2Fx,', 'x|text/plain|'],
  ['data:text/plain;name=..,', 'file|text/plain|'],
])('%j becomes a file', async (url, expected) => {
  expect(await (await appTaking(One))({ file: url })).toEqual({ file: expected });
});

test.each(['data:text/plain', 'data:;base64,*'])(
  '%s is refused, with the right form',
  async (file) => {
    await expect((await appTaking(One))({ file })).rejects.toMatchObject({
      code: TesseronErrorCode.InputValidation,
      message: expect.stringMatching(/"file" cannot be read.*base64,/),
    });
  },
);

test("a test's File arrives with any bytes and any name", async () => {
  const client = new TesseronClient();
  client
    .action('take')
    .input(z.object({ files: z.array(z.file()) }))
    .handler(async ({ files: [file] }) => [
      file.name,
      new Uint8Array(await file.arrayBuffer()).join(),
    ]);
  const agent = await createTestAgent(client);
  const names = fc
    .string({ unit: 'grapheme', minLength: 1 })
    .filter((name) => !/[/\\]|^\.+$/.test(name));
  const property = fc.asyncProperty(names, fc.uint8Array(), async (name, bytes) => {
    const files = [new File([bytes], name, { type: 'image/png' })];
    expect(await agent.invoke('take', { files })).toEqual([name, bytes.join()]);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('files are found at any depth, and text that looks like one stays text', async () => {
  const Folder = z.object({
    file: z.file().optional(),
    get inner() {
      return Folder.optional();
    },
  });
  const take = await appTaking(
    z.object({
      note: z.string(),
      list: z.array(z.object({ file: z.file().nullable() })),
      pair: z.tuple([z.string(), z.file()]),
      byName: z.record(z.string(), z.file().meta({ id: 'Shared' })),
      tree: Folder,
    }),
  );
  const shape = (file) => ({
    note: HI,
    list: [{ file }, { file: null }],
    pair: [HI, file],
    byName: { x: file },
    tree: { inner: { inner: { file } } },
  });
  expect(await take(shape(HI))).toEqual(shape(HI_FILE));
  expect(await (await appTaking(z.file()))(HI)).toBe(HI_FILE);
});

test('a union takes a file only where that is what was meant', async () => {
  const pickFile = vi.fn();
  const Tagged = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('text'), body: z.string() }),
    z.object({ kind: z.literal('file'), body: z.file() }),
    z.object({ kind: z.literal('none') }),
  ]);
  const items = [Tagged, z.file(), z.string()];
  const take = await appTaking(
    z.object({ items: z.array(z.union(items)), logo: z.file().or(z.literal('none')) }),
    pickFile,
  );
  const shape = (file) => ({
    items: [
      { kind: 'text', body: HI },
      { kind: 'file', body: file },
      { kind: 'none' },
      file,
      'words',
    ],
    logo: 'none',
  });
  expect(await take(shape(HI))).toEqual(shape(HI_FILE));
  expect(pickFile).not.toHaveBeenCalled();
});

test("OpenAPI's binary string stays a string", async () => {
  const jsonSchema = { type: 'object', properties: { file: { type: 'string', format: 'binary' } } };
  const take = await appTaking(z.object({ file: z.string() }), undefined, jsonSchema);
  expect(await take({ file: HI })).toEqual({ file: HI });
});

test("the schema's type and size are enforced", async () => {
  const take = await appTaking(z.object({ file: z.file().mime('text/csv').max(3) }));
  expect(await take({ file: 'data:,a,b' })).toEqual({ file: 'file|text/csv|a,b' });
  await expect(take({ file: HI })).rejects.toThrow(/file: .*text\/csv/);
  await expect(take({ file: 'data:,a,b,c' })).rejects.toThrow(/file: Too big/);
});

test('with no picker, a path is refused with what to give', async () => {
  await expect((await appTaking(One))({ file: '/tmp/a.txt' })).rejects.toThrow(
    /Give "file" as a data: URL/,
  );
});

test.each([
  [{ list: 'pick' }, undefined],
  [{}, undefined],
  [{ list: '~/list.csv' }, '~/list.csv'],
])('for %j the person picks, and a CSV from Windows is a CSV', async (input, suggestion) => {
  const pickFile = vi.fn(() => [new File(['a'], 'List.CSV', { type: 'application/vnd.ms-excel' })]);
  const list = z.file().mime(['text/csv', 'text/plain']).max(9).describe('The list');
  const take = await appTaking(z.object({ list, cover: z.file().optional() }), pickFile);
  expect(await take(input)).toEqual({ list: 'List.CSV|text/csv|a' });
  const rules = { mimeTypes: ['text/csv', 'text/plain'], maxBytes: 9, multiple: false };
  expect(pickFile.mock.calls).toMatchObject([
    [{ ...rules, action: 'take', description: 'The list', suggestion }],
  ]);
});

test('in a list, one pick may give several files', async () => {
  const pickFile = ({ multiple }) =>
    ['b', 'c'].slice(0, multiple ? 2 : 1).map((name) => new File([], name, { type: 'x/y' }));
  const take = await appTaking(z.array(z.file()), pickFile);
  expect(await take(['pick', HI])).toEqual(['b|x/y|', 'c|x/y|', HI_FILE]);
});

test('declining to pick stops the call', async () => {
  await expect((await appTaking(One, () => null))({})).rejects.toMatchObject({
    code: TesseronErrorCode.Cancelled,
  });
});

test("picking does not count against the action's time, and ends with the call", async () => {
  const opened = [];
  const take = await appTaking(
    One,
    ({ signal }) => new Promise((choose) => opened.push({ choose, signal })),
  );
  await take({ file: HI });
  vi.useFakeTimers();
  try {
    const stop = new AbortController();
    const slow = take({});
    const stopped = expect(take({}, { signal: stop.signal })).rejects.toThrow(/cancelled/);
    await vi.waitUntil(() => opened.length === 2);
    await vi.advanceTimersByTimeAsync(5000);
    opened[0].choose([new File(['hi'], 'a.txt', { type: 'text/plain' })]);
    expect(await slow).toEqual({ file: HI_FILE });
    stop.abort();
    await stopped;
    expect(opened[1].signal.aborted).toBe(true);
  } finally {
    vi.useRealTimers();
  }
});

test('a confirmation names the file, and does not hold its bytes', async () => {
  const client = new TesseronClient();
  client.use(confirmAnnotated());
  client.action('take').input(One).annotate({ requiresConfirmation: true }).handler(spelt);
  const onElicit = vi.fn(() => true);
  await (await createTestAgent(client, { onElicit })).invoke('take', { file: HI });
  expect(onElicit.mock.calls[0][0].question).toContain('with {"file":"a.txt (2 bytes)"}?');
});

test('a result whose parts lose their socket is kept whole, for the next gateway', async () => {
  const client = new TesseronClient();
  client.action('give').handler(() => new Blob(['hello'], { type: 'audio/wav' }));
  const peer = { notify: () => {}, request: () => Promise.reject(new TransportClosedError()) };
  const caller = { invocationId: '1', agent: {}, capabilities: {}, filePartBytes: 2, peer };
  const { content } = await invoke(client[REGISTRY], 'give', {}, caller).result;
  expect(content).toEqual([{ type: 'audio', mimeType: 'audio/wav', data: btoa('hello') }]);
});
