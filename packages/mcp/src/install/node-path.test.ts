import { mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox } from './sandbox.test.support.js';

const REAL = 'cellar/22.1.0/node';

test.each([
  ['a link on the PATH', 'node', ['cellar/22.1.0', 'bin'], 'bin/node'],
  ['the link that started it', 'bin/node', [], 'bin/node'],
  ['no link to another Node', 'node', ['other'], REAL],
  ['no link that ends with the shell', 'node', ['fnm_multishells/1'], REAL],
])('for Node, the entry has %s', async (_, argv0, folders, expected) => {
  const { context, path, write, edit } = sandbox();
  write(REAL, '');
  write('other/node', '');
  for (const link of ['bin/node', 'fnm_multishells/1/node']) {
    mkdirSync(dirname(path(link)), { recursive: true });
    symlinkSync(path(REAL), path(link));
  }
  context.nodePath = path(REAL);
  context.argv0 = argv0.includes('/') ? path(argv0) : argv0;
  context.env.PATH = folders.map(path).join(delimiter);
  const { text } = await edit('cursor', '');
  expect(JSON.parse(text).mcpServers.tesseron.command).toBe(path(expected));
});
