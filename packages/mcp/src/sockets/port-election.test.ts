import { expect, test, vi } from 'vitest';
import { createGateway } from '../gateway.js';

// No socket is opened, so that nothing ever listens beyond loopback.
vi.mock('../network/listen.js', async (importOriginal) => ({
  ...(await importOriginal()),
  listen: async ({ port }) => ({ port, close() {} }),
}));

async function warningsFor(host) {
  const warnings = [];
  const onLog = (_level, message) => warnings.push(message);
  await (await createGateway({ host, logLevel: 'warn', onLog })).close();
  return warnings;
}

test.each(['0.0.0.0', '::', '192.0.2.1', 'example.com', '127.0.0.1.example.com'])(
  '--host %s warns',
  async (host) => {
    expect(await warningsFor(host)).toEqual([
      expect.stringContaining(`--host ${host} reaches beyond loopback`),
    ]);
  },
);

test.each([undefined, 'localhost', '127.0.0.1', '127.0.0.2', '::1'])(
  '--host %s does not',
  async (host) => {
    expect(await warningsFor(host)).toEqual([]);
  },
);
