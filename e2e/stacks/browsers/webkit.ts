import { vi } from 'vitest';
import { freePort } from '../../support/ports.js';
import { useEmptyHome, useProgram } from '../programs.js';
import type { Tab } from './tab.js';

/** WebKitGTK's MiniBrowser for the rest of the test, on a screen of its own, driven over WebDriver. */
export async function useWebKit(capabilities: object = {}): Promise<Tab> {
  const home = useEmptyHome();
  const screen = useProgram(['Xvfb', '-displayfd', '1', '-nolisten', 'tcp'], { env: home });
  const DISPLAY = `:${await screen.printed(/^(\d+)\n/m)}`;
  const env = { ...home, DISPLAY, NO_AT_BRIDGE: '1', WEBKIT_DISABLE_COMPOSITING_MODE: '1' };
  const port = await freePort();
  const driver = useProgram(['WebKitWebDriver', `--port=${port}`], { env });
  const url = `http://127.0.0.1:${port}`;
  await Promise.race([
    vi.waitFor(() => fetch(`${url}/status`), { timeout: 30_000 }),
    driver.ended(),
  ]);

  async function post(path: string, body: object = {}) {
    const response = await fetch(url + path, { method: 'POST', body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  }

  const { sessionId } = await post('/session', { capabilities: { alwaysMatch: capabilities } });
  const session = `/session/${sessionId}`;
  return {
    goto: (url) => post(`${session}/url`, { url }),
    reload: () => post(`${session}/refresh`),
    back: () => post(`${session}/back`),
    perform: (actions) => post(`${session}/actions`, { actions }),
    evaluate: (code) => post(`${session}/execute/sync`, { script: `return ${code}`, args: [] }),
  };
}
