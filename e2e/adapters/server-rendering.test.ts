import { REGISTRY } from '@tesseron/core/internal';
import { createTestAgent } from '@tesseron/core/testing';
import { tesseron, WebTesseronClient } from '@tesseron/web';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { FRAMEWORKS } from './bundle.js';
import { action, connection, loadDriver, resource } from './scene.js';

const parts = () => [
  action('add', { handler() {} }),
  resource('list', { value: [] }),
  connection(),
];

describe.each(FRAMEWORKS)('server rendering in %s', (framework) => {
  test('registers nothing on the ready client, dials nothing and logs nothing', async () => {
    const logs = (['error', 'warn'] as const).map((level) => vi.spyOn(console, level));
    onTestFinished(() => void vi.restoreAllMocks());
    tesseron.app({ id: 'notes', name: 'Notes' });
    const { renderToString } = await loadDriver(framework, 'server');

    expect(await renderToString({ parts })).toContain('<p>idle</p>');
    await new Promise(setImmediate);
    const { actions, resources } = tesseron[REGISTRY];
    expect([...actions.entries(), ...resources.entries()]).toEqual([]);
    expect(tesseron.getState().status).toBe('idle');
    expect(logs.flatMap((log) => log.mock.calls)).toEqual([]);
  });

  test('renders idle even for a connected client, so that hydration matches', async () => {
    const client = new WebTesseronClient();
    const agent = await createTestAgent(client);
    const { renderToString } = await loadDriver(framework, 'server');
    expect(await renderToString({ client, parts })).toContain('<p>idle</p>');
    expect(agent.actions).toEqual([]);
  });
});
