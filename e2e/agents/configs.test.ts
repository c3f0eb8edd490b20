import { expect, test } from 'vitest';
import { CHOSEN } from './drivers/index.js';
import { Home } from './harness/home.js';

// The other tests use each agent's default file.
const OTHER_FILE = {
  'claude-code': '--global',
  codex: '--project',
  gemini: '--global',
  copilot: '--project',
  opencode: '--global',
};

for (const driver of CHOSEN) {
  const option = OTHER_FILE[driver.name];
  test(`${driver.name} finds the gateway after install ${option}, and when resumed`, async () => {
    const home = await Home.create(driver, { installOptions: [option] });
    const claim = (conversation, code) => conversation.call('tesseron__claim_session', { code });

    const first = await home.start();
    expect(await claim(first, 'AAAA-AA')).toContain('Unauthorized');
    await first.end();

    const resumed = await home.start({ args: driver.resumeArgs });
    expect((await resumed.model.request()).body).toContain('AAAA-AA');
    expect(await claim(resumed, 'BBBB-BB')).toContain('Unauthorized');
    await resumed.end();
  });
}
