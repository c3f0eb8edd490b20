import { Storage } from 'happy-dom';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { sessionStore } from './session-store.js';

const first = { sessionId: 's', resumeToken: 'first' };
const second = { sessionId: 's', resumeToken: 'second' };
const SLOT = 'tesseron:resume:shop 0';

const openClient = () => ({ getState: () => ({ status: 'open' }) });

function memoryStore() {
  const kept = [];
  return { load: () => kept[0], save: (value) => kept.unshift(value), clear: () => kept.splice(0) };
}

/** A new page load: storage is as it was, and memory is empty. */
function loadPage() {
  Reflect.deleteProperty(globalThis, Symbol.for('tesseron.slots'));
  return (key = 'shop', owner = openClient()) => sessionStore(key, owner, memoryStore());
}

function refuse() {
  throw new DOMException('Refused');
}

beforeEach(() => vi.stubGlobal('sessionStorage', new Storage()));
afterEach(() => vi.unstubAllGlobals());

test('credentials outlive a reload, until they are cleared', () => {
  loadPage()().save(first);
  const store = loadPage()();
  expect(store.load()).toMatchObject(first);
  store.clear();
  expect(store.load()).toBeUndefined();
  expect(sessionStorage.length).toBe(0);
});

test('the stored format has a version', () => {
  loadPage()().save(first);
  expect(JSON.parse(sessionStorage.getItem(SLOT))).toEqual({ version: 1, frame: '', ...first });
});

test.each([JSON.stringify({ version: 2, ...first }), JSON.stringify(first), '{"cut', 'null', ''])(
  'ignores the stored value %j',
  (stored) => {
    sessionStorage.setItem(SLOT, stored);
    expect(loadPage()().load()).toBeUndefined();
  },
);

test('a page back from the cache goes by what a later page has written, or cleared', () => {
  const cached = loadPage()();
  cached.save(first);
  sessionStorage.setItem(SLOT, JSON.stringify({ version: 1, ...second }));
  expect(cached.load()).toMatchObject(second);
  sessionStorage.clear();
  expect(cached.load()).toBeUndefined();
});

test('works from memory when storage is blocked', () => {
  Object.defineProperty(globalThis, 'sessionStorage', { get: refuse, configurable: true });
  const store = loadPage()();
  store.save(first);
  expect(store.load()).toEqual(first);
  store.clear();
  expect(store.load()).toBeUndefined();
});

test('a full storage does not keep a spent token', () => {
  const store = loadPage()();
  store.save(first);
  const storage = sessionStorage;
  vi.stubGlobal('sessionStorage', {
    getItem: (key) => storage.getItem(key),
    removeItem: (key) => storage.removeItem(key),
    setItem: refuse,
  });
  store.save(second);
  expect(store.load()).toEqual(second);
});

test('each key, and each client of one key, has its own slot across reloads', () => {
  const before = loadPage();
  before().save(first);
  before().save(second);

  const after = loadPage();
  const owner = openClient();
  expect(after('shop', owner).load()).toMatchObject(first);
  expect(after('shop').load()).toMatchObject(second);
  expect(after('shop', owner).load()).toMatchObject(first);
  expect(after('notes', owner).load()).toBeUndefined();
});
