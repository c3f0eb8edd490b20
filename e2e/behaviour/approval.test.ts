import { confirmAnnotated } from '@tesseron/server';
import { describe, expect, test, vi } from 'vitest';
import { action, answer, pairRaw, resumeRaw } from '../pairing/support/raw.js';
import { pair, useApp } from '../support/fixtures.js';
import { CLAUDE, CODEX, GEMINI, useClient } from './known-clients.js';

// The official clients under each agent's name. `npm run test:agents` runs the programs themselves.

const YES = { action: 'accept' };

describe('approval', () => {
  async function withGuardedAction(name, onElicit, prepare = () => {}) {
    const agent = await useClient(name, { onElicit });
    const app = useApp();
    const wipe = vi.fn(() => 'wiped');
    app.action('wipe').annotate({ requiresConfirmation: true }).handler(wipe);
    app
      .action('count')
      .annotate({ readOnly: true })
      .handler(() => 3);
    prepare(app);
    await pair(agent, app);
    return { agent, wipe };
  }

  test('the read-only tool runs reads, and nothing else', async () => {
    const { agent, wipe } = await withGuardedAction('unknown');
    const query = (action) => agent.call('tesseron__query_action', { app_id: 'shop', action });
    expect((await query('count')).value).toBe(3);
    expect(await query('wipe')).toMatchObject({
      isError: true,
      text: expect.stringContaining('tesseron__invoke_action'),
    });
    expect(wipe).not.toHaveBeenCalled();
  });

  test('a waiting read is refused if the app comes back with an action that writes', async () => {
    const agent = await useClient('unknown');
    const reads = [action('count', { annotations: { readOnly: true } })];
    const first = await pairRaw(agent, { actions: reads });
    await first.app.drop();
    const waiting = agent.call('tesseron__query_action', { app_id: 'raw', action: 'count' });
    await agent.toolNames();
    await resumeRaw(agent.url, first.welcome, { actions: [action('count')] });
    expect((await waiting).text).toContain('is not readOnly, so it did not run');
  });

  test.each([
    ['no middleware', () => {}, /^Allow .* "wipe"\?$/],
    [
      'confirmAnnotated()',
      (app) => app.use(confirmAnnotated({ question: () => 'Really?' })),
      /^Really\?$/,
    ],
  ])('with %s, the generic tool asks once', async (_what, prepare, question) => {
    const person = vi.fn().mockReturnValueOnce({ action: 'decline' }).mockReturnValue(YES);
    const { agent, wipe } = await withGuardedAction(CLAUDE, person, prepare);
    expect((await agent.invoke('shop', 'wipe')).text).toContain('did not confirm');
    expect(wipe).not.toHaveBeenCalled();
    expect((await agent.invoke('shop', 'wipe')).text).toBe('wiped');
    expect(person.mock.calls.map(([{ message }]) => message)).toEqual([
      expect.stringMatching(question),
      expect.stringMatching(question),
    ]);
  });

  test('with nobody to ask it fails and says how to go on, and the page can ask instead', async () => {
    const alone = await withGuardedAction(GEMINI);
    expect((await alone.agent.invoke('shop', 'wipe')).text).toContain(
      'Ask the user to do it in the app',
    );
    expect(alone.wipe).not.toHaveBeenCalled();
    expect((await alone.agent.call('shop__wipe')).text).toBe('wiped');
    const { agent } = await withGuardedAction(GEMINI, undefined, (app) => app.askWith(() => true));
    expect((await agent.invoke('shop', 'wipe')).text).toBe('wiped');
  });

  test('an unknown client is not asked', async () => {
    const { agent } = await withGuardedAction('unknown');
    expect((await agent.invoke('shop', 'wipe')).text).toBe('wiped');
  });

  test('for an older app the gateway asks, and answers the same question from the app itself', async () => {
    const person = vi.fn().mockReturnValueOnce({ action: 'cancel' }).mockReturnValue(YES);
    const agent = await useClient(CODEX, { onElicit: person });
    const { app } = await pairRaw(agent, {
      actions: [action('wipe', { annotations: { requiresConfirmation: true } })],
    });
    expect((await agent.invoke('raw', 'wipe')).text).toContain('did not confirm');
    const call = agent.invoke('raw', 'wipe', { all: true });
    const invoke = await app.next('actions/invoke');
    const { invocationId } = invoke.params;
    const question = `Allow ${CODEX} to run "wipe" with {"all":true}?`;
    const { result } = await app.request('elicitation/request', {
      invocationId,
      question,
      schema: { type: 'object', properties: {} },
    });
    answer(app, invoke, result.action);
    expect((await call).text).toBe('accept');
    expect(person).toHaveBeenCalledTimes(2);
    expect(person.mock.lastCall[0].message).toBe(question);
  });
});
