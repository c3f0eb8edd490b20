import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { firstLine, program, startNode } from './processes.js';
import type { Subject } from './subjects.js';

/** It has its own package.json, so that none of this is in the default install. */
export const PEERS_FOLDER = fileURLToPath(new URL('peers', import.meta.url));

export const peerFile = (path: string): string => join(PEERS_FOLDER, 'node_modules', path);

export const RELAY: Subject = {
  name: 'webmcp-local-relay',
  command: (port) => [peerFile('@mcp-b/webmcp-local-relay/dist/cli.js'), '--port', port],
  async connectApp(driver, port) {
    await firstLine(startNode([program('relay-app'), port]));
    for (let attempt = 0; attempt < 100; attempt++) {
      const { tools } = await driver.request<{ tools: { name: string }[] }>('tools/list');
      const echo = tools.find(({ name }) => name.startsWith('echo'));
      if (echo) return echo.name;
      await delay(50);
    }
    throw new Error('The relay never listed the echo tool.');
  },
};
