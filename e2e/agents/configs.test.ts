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
  test(`${driver.name} finds the gateway after install ${option}`, async () => {
    const home = await Home.create(driver, { installOptions: [option] });
    const conversation = await home.start();
    const tools = await conversation.tools();
    await conversation.end();
    expect(tools).toContain('tesseron__invoke_action');
  });
}
