import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { pairRaw } from '../pairing/support/raw.js';
import { eventually, memoryStore, useHome } from './home.js';

function warnings() {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  return () => warn.mock.calls.join('\n');
}

const edit = (change) => (file) => writeFileSync(file, change(readFileSync(file, 'utf8')));
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

test('both stores are private and versioned, and hold no argument or result', async () => {
  const home = await useHome();
  vi.stubEnv('TESSERON_STATE_DIR', home.stateDir);
  onTestFinished(() => vi.unstubAllEnvs());
  const agent = await home.agent();
  const shop = home.app('private result');
  await home.claim(agent, shop, (await home.connect(shop, true)).claimCode);
  await agent.call('shop__who', { note: 'private argument' });
  await agent.close();

  const agents = join(home.stateDir, 'agents');
  const files = [...home.files(), ...readdirSync(agents).map((name) => join(agents, name))];
  expect(files).toHaveLength(3);
  for (const file of files) {
    expect([file, join(file, '..')].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0]);
    expect(readFileSync(file, 'utf8')).toMatch(/^\{"version":1,(?!.*private)/);
  }
});

test.each([
  ['.trust.json', 'is cut short', edit((text) => text.slice(0, 40)), 'damaged'],
  ['.trust.json', 'has lost its secret', edit((text) => text.replace('secret', 'x')), 'damaged'],
  ['.trust.json', 'is newer', edit((text) => text.replace('"version":1', '"version":2')), 'newer'],
  ['.trust.json', 'can be read by others', (file) => chmodSync(file, 0o644), 'Other users'],
  ['.seen.json', 'is empty', edit(() => ''), 'damaged'],
])('a %s that %s is left alone, and costs one app a code', async (ending, _how, damage, cause) => {
  const home = await useHome();
  await home.pairOnce();
  const [file] = home.files(ending);
  await home.pairOnce(home.app('notes', { id: 'notes' }), memoryStore());
  damage(file);
  const damaged = readFileSync(file);

  const agent = await home.agent();
  expect((await agent.toolNames()).filter((name) => /who$/.test(name))).toEqual(['notes__who']);
  expect(home.log.filter((line) => line.includes(file))).toEqual([expect.stringContaining(cause)]);
  await agent.claim((await home.connect(home.app())).claimCode);
  await eventually(() => expect(home.store.record.trusts).toHaveLength(2));
  await agent.close();
  expect((await (await home.agent()).call('shop__who')).value).toBe('first');
  expect(readFileSync(file)).toEqual(damaged);
});

test.each([
  [
    'indented, with CRLF',
    (text) => JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n'),
  ],
  ['with a byte-order mark', (text) => `\uFEFF${text}\n`],
  ['as UTF-16', utf16],
  ['as big-endian UTF-16', (text) => utf16(text).swap16()],
])(
  'files that an editor has saved %s open, beside the draft of a killed write',
  async (_how, change) => {
    const home = await useHome();
    await home.pairOnce();
    for (const file of home.files()) {
      edit(change)(file);
      writeFileSync(`${file}.abc.tmp`, '{"vers');
    }
    home.open();
    expect((await (await home.agent()).call('shop__who')).value).toBe('first');
  },
);

test('gateways that remember at the same moment lose nothing', async () => {
  const home = await useHome();
  const ids = ['one', 'two', 'three', 'four'];
  const agents = [];
  for (const _ of ids) agents.push(await home.agent());
  await Promise.all(
    ids.map(async (id, index) => {
      const shop = home.app(id, { id });
      await home.claim(agents[index], shop, (await home.connect(shop, memoryStore())).claimCode);
    }),
  );
  const tools = await (await home.agent()).toolNames();
  expect(tools).toEqual(expect.arrayContaining(ids.map((id) => `${id}__who`)));
});

const failing = () => {
  throw new Error('The disk is read-only.');
};

test.each([
  ['--remember-days 0', () => ({ options: { rememberDays: 0 } }), '--remember-days 0'],
  [
    'a state folder that cannot be written',
    (home) => writeFileSync(join(home.stateDir, 'apps'), ''),
    'state folder',
  ],
  ['a store that cannot save', () => ({ store: { load: () => null, save: failing } }), 'read-only'],
  [
    'a store that cannot load',
    () => ({ store: { load: async () => failing(), save: failing } }),
    'read-only',
  ],
  [
    'a newer record',
    () => ({ store: { load: () => ({ version: 2 }), save: failing } }),
    'newer version',
  ],
])('with %s, ordinary pairing works and the app is told why', async (_what, prepare, cause) => {
  const warned = warnings();
  const home = await useHome();
  const { options, store } = prepare(home) ?? {};
  const agent = await home.agent('claude', options);
  const shop = home.app();
  await agent.claim((await home.connect(shop, store)).claimCode);
  await eventually(() => expect(warned()).toMatch(new RegExp(`Not remembered: .*${cause}`)));
  expect((await agent.call('shop__who')).value).toBe('first');
  expect(shop.getState().remembered).toBeUndefined();
  expect((await home.cli('apps')).stdout).toBe('No app is remembered.\n');
});

test('a pairing that came with no extensions, as through an older gateway, is not remembered', async () => {
  const { app } = await pairRaw(await (await useHome()).agent());
  expect((await app.request('tesseron/remember', {})).error.message).toContain('too old');
});

test('a transport cannot be remembered', async () => {
  const transport = { send() {}, onMessage() {}, onClose() {}, close() {} };
  const shop = (await useHome()).app();
  await expect(shop.connect(transport, { remember: true })).rejects.toThrow('needs a URL');
});
