// @vitest-environment happy-dom
import { WebTesseronClient } from '@tesseron/web';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { bundle } from './bundle.js';
import { pairedClient } from './stage.js';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** With no timers, only a commit can release a result. */
const stopTimers = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });

describe.each(['18', '19'])('React %s', async (major) => {
  const react = await bundle('drivers/react-apps.jsx', `React ${major}`, 'client');

  async function show(name) {
    const paired = await pairedClient();
    const page = document.createElement('div');
    const { provide, close } = react.open(name, page);
    provide(paired.client);
    onTestFinished(close);
    return { ...paired, page, provide };
  }

  test('is the version under test', () => {
    expect(react.version.split('.')[0]).toBe(major);
  });

  test('answers after a transition that takes many slices to render', async () => {
    const { agent, page } = await show('slow');
    stopTimers();
    await agent.invoke('go', { transition: true });
    expect(page.textContent).toBe('1');
  });

  test('answers after the state that effects derive from the update', async () => {
    const { agent, page } = await show('derived');
    stopTimers();
    await agent.invoke('go');
    expect(page.textContent).toBe('2');
  });

  test.each([
    ['boundary below', true, 'ready'],
    ['boundary above', false, 'loading'],
    ['boundary above', true, 'ready'],
  ])('answers when suspended for ever: %s, transition %s', async (app, transition, text) => {
    const { agent, page, names } = await show(app);
    await agent.invoke('go', { transition });
    await expect.poll(() => page.textContent).toBe(text);
    expect(names()).toEqual(['go']);
  });

  test('answers once a fallback below it shows', async () => {
    const { agent, page } = await show('boundary below');
    await agent.invoke('go');
    expect(page.textContent).toBe('loading');
  });

  test("answers inside a test's act(), which holds every commit back", async () => {
    const { agent, page } = await show('derived');
    stopTimers();
    vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);
    await react.act(() => agent.invoke('go'));
    expect(page.textContent).toBe('2');
  });

  test('ConnectButton shows the provided client, and leaves dialling to the hook', async () => {
    const dialled = [];
    class SilentSocket extends EventTarget {
      constructor(url) {
        super();
        dialled.push(url);
      }
      close() {}
    }
    vi.stubGlobal('WebSocket', SilentSocket);
    const client = new WebTesseronClient().app({ id: 'notes', name: 'Notes' });
    const page = document.body.appendChild(document.createElement('div'));
    const { provide, close } = react.open('connected', page);
    onTestFinished(() => client.disconnect().then(close));
    provide(client);

    const control = () => page.querySelector('tesseron-connect.corner[ask=never]:not([manual])');
    await expect.poll(() => control()?.shadowRoot.textContent).toContain('Moment…');
    expect([control().client === client, dialled]).toEqual([true, ['ws://gateway.test']]);
  });

  test('moves its registrations when the provider gets another client', async () => {
    const { names, provide } = await show('derived');
    const other = await pairedClient();
    provide(other.client);
    expect([names(), other.names()]).toEqual([[], ['go']]);
  });
});
