import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { launchBrowser } from './browser.js';
import { freePort } from './ports.js';

export interface PlainTab {
  evaluate(expression: string): Promise<unknown>;
  /** Opens another tab in front of it. */
  hide(): Promise<void>;
  /** A frozen tab is hidden too, and stays hidden when it is made active again. */
  setLifecycle(state: 'frozen' | 'active'): Promise<unknown>;
}

/**
 * A tab driven by the DevTools protocol alone. Playwright keeps its own pages focused and visible,
 * and Chromium will not freeze those.
 */
export async function openPlainTab(url: string): Promise<PlainTab> {
  const port = await freePort();
  const browser = await launchBrowser(`--remote-debugging-port=${port}`);
  onTestFinished(() => browser.close());
  const session = await browser.newBrowserCDPSession();
  const { targetId } = await session.send('Target.createTarget', { url });
  const socket = new WebSocket(`ws://127.0.0.1:${port}/devtools/page/${targetId}`);
  await once(socket, 'open');

  let lastId = 0;
  function send(method: string, params: object): Promise<{ result?: { value: unknown } }> {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    return new Promise((resolve, reject) => {
      socket.on('message', function onReply(data) {
        const reply = JSON.parse(String(data));
        if (reply.id !== id) return;
        socket.off('message', onReply);
        if (reply.error) reject(Error(reply.error.message));
        else resolve(reply.result);
      });
    });
  }

  const evaluate: PlainTab['evaluate'] = async (expression) =>
    (await send('Runtime.evaluate', { expression })).result?.value;

  return {
    evaluate,
    async hide() {
      await session.send('Target.createTarget', { url: 'about:blank' });
      await expect.poll(() => evaluate('document.hidden')).toBe(true);
    },
    setLifecycle: (state) => send('Page.setWebLifecycleState', { state }),
  };
}
