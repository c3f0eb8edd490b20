import { EventEmitter } from 'node:events';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { listen } from './listen.js';

// A model of each system's rule, since only one system is here and no test listens beyond loopback.
const system = vi.hoisted(() => ({ bound: new Set(), allowsOverlap: false }));

vi.mock('node:net', () => ({
  createServer() {
    const server = new EventEmitter();
    const isWide = (host) => host === '0.0.0.0' || host === '::';
    const clashes = (one, other) =>
      one === other || (!system.allowsOverlap && (isWide(one) || isWide(other)));
    return Object.assign(server, {
      listen({ host, port }) {
        const isTaken = [...system.bound].some((other) => clashes(host, other));
        if (!isTaken) system.bound.add(host);
        Object.assign(server, {
          address: () => ({ port }),
          close: () => system.bound.delete(host),
        });
        const inUse = Object.assign(new Error('In use'), { code: 'EADDRINUSE' });
        process.nextTick(() => (isTaken ? server.emit('error', inUse) : server.emit('listening')));
        return server;
      },
    });
  },
}));

const listenOn = (host) => listen({ host, port: 7475 }, vi.fn(), vi.fn());

describe.each([
  ['Linux', false],
  ['macOS and Windows', true],
])('on %s', (_system, allowsOverlap) => {
  beforeEach(() => void Object.assign(system, { bound: new Set(), allowsOverlap }));

  test.each([
    ['0.0.0.0', undefined],
    [undefined, '0.0.0.0'],
    ['::', undefined],
    [undefined, '::'],
    ['::', '0.0.0.0'],
  ])('a gateway on %s keeps the port from one on %s, until it closes', async (first, second) => {
    const owner = await listenOn(first);
    expect(system.bound).toContain(first ?? '127.0.0.1');
    await expect(listenOn(second)).rejects.toMatchObject({ code: 'EADDRINUSE' });
    owner.close();
    expect(system.bound.size).toBe(0);
  });
});
