import { on, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { freePort } from '../../support/ports.js';
import { useEmptyHome, useProgram } from '../programs.js';
import type { Tab } from './tab.js';

const SWITCHED_OFF = [
  // Automation's own settings would change what a page observes.
  'remote.prefs.recommended',
  'app.normandy.enabled',
  'app.update.auto',
  'browser.newtabpage.enabled',
  'browser.region.update.enabled',
  'browser.safebrowsing.malware.enabled',
  'browser.safebrowsing.phishing.enabled',
  'browser.search.update',
  'browser.shell.checkDefaultBrowser',
  'datareporting.healthreport.uploadEnabled',
  'datareporting.policy.dataSubmissionEnabled',
  'datareporting.usage.uploadEnabled',
  'dom.push.connection.enabled',
  'extensions.getAddons.cache.enabled',
  'extensions.systemAddon.update.enabled',
  'extensions.update.enabled',
  'media.gmp-manager.updateEnabled',
  'network.captive-portal-service.enabled',
  'network.connectivity-service.enabled',
  'network.proxy.allow_bypass',
  'network.proxy.failover_direct',
  'toolkit.telemetry.unified',
];

function preferences(closedPort: number): string {
  return Object.entries({
    ...Object.fromEntries(SWITCHED_OFF.map((name) => [name, false])),
    'termsofuse.bypassNotification': true,
    'network.trr.mode': 5,
    // Whatever still wants the network meets a proxy that is not there. Loopback bypasses it.
    'network.proxy.type': 1,
    'network.proxy.socks': '127.0.0.1',
    'network.proxy.socks_port': closedPort,
    'network.proxy.socks5_remote_dns': true,
  })
    .map((entry) => `user_pref(${entry.map((part) => JSON.stringify(part))});\n`)
    .join('');
}

/** Headless Firefox for the rest of the test, driven over WebDriver BiDi. */
export async function useFirefox(): Promise<Tab> {
  const env = { ...useEmptyHome(), MOZ_CRASHREPORTER_DISABLE: '1' };
  writeFileSync(join(env.HOME, 'user.js'), preferences(await freePort()));
  const flags = ['--headless', '--profile', env.HOME, '--remote-debugging-port=0', 'about:blank'];
  const firefox = useProgram([process.env.FIREFOX_PATH ?? 'firefox-esr', ...flags], { env });
  const socket = new WebSocket(`${await firefox.printed(/BiDi listening on (\S+)\n/)}/session`);
  await once(socket, 'open');

  let lastId = 0;
  async function send(method: string, params: object) {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    for await (const [data] of on(socket, 'message', { close: ['close'] })) {
      const reply = JSON.parse(data);
      if (reply.id !== id) continue;
      const failure = reply.message ?? reply.result.exceptionDetails?.text;
      if (failure) throw new Error(`${method}: ${failure}`);
      return reply.result;
    }
    throw new Error(`Firefox ended during ${method}:\n${firefox.output()}`);
  }

  await send('session.new', { capabilities: {} });
  const [{ context }] = (await send('browsingContext.getTree', {})).contexts;
  return {
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    reload: () => send('browsingContext.reload', { context, wait: 'complete' }),
    back: () => send('browsingContext.traverseHistory', { context, delta: -1 }),
    perform: (actions) => send('input.performActions', { context, actions }),
    async evaluate(expression) {
      const params = { expression, target: { context }, awaitPromise: true };
      return (await send('script.evaluate', params)).result.value;
    },
  };
}
