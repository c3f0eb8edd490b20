import { expect, test } from 'vitest';
import { inEachAgent } from './harness/each-agent.js';
import { labApp } from './harness/lab.js';

// Only Codex lets a read-only tool run unasked. With no terminal, it refuses any other.
const options = { agents: ['codex'], allowsTools: false, gatewayFlags: ['--auto-claim', 'lab'] };

inEachAgent({ ...options, transports: ['stdio'] }, (run) => {
  test('with nothing allowed, a read runs and a change does not', async () => {
    const { app, ran } = labApp();
    run.apps.push(app);
    await app.connect(run.home.url);
    const query = (action, args?) =>
      run.conversation.call('tesseron__query_action', { app_id: 'lab', action, args });

    expect(await query('parse', { json: '7' })).toBe('7');
    expect(await query('echo')).toContain('tesseron__invoke_action');
    expect(await run.invoke('echo')).toMatch(/approval/);
    expect(ran).toEqual(['parse']);
  });
});
