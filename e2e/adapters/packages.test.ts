import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as react from '@tesseron/react';
import * as svelte from '@tesseron/svelte';
import * as vue from '@tesseron/vue';
import * as web from '@tesseron/web';
import { build } from 'esbuild';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, test } from 'vitest';

async function bundleOf(names, framework) {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${names} } from '@tesseron/${framework}'`, resolveDir: '.' },
    bundle: true,
    write: false,
    format: 'esm',
    external: [framework],
  });
  return outputFiles[0].text;
}

describe.each(Object.entries({ react, vue, svelte }))('@tesseron/%s', (framework, adapter) => {
  test('exports all of web, and the longer names as aliases', () => {
    for (const [name, value] of Object.entries(web)) expect(adapter[name], name).toBe(value);
    for (const kind of ['Action', 'Resource', 'Connection']) {
      expect(adapter[`use${kind}`]).toBeTypeOf('function');
      expect(adapter[`useTesseron${kind}`]).toBe(adapter[`use${kind}`]);
    }
  });

  test('keeps the connect control out of a bundle that does not use it', async () => {
    const code = await bundleOf('useAction, useResource, useConnection', framework);
    expect(code).not.toContain('tesseron-connect');
  });
});

test('ConnectButton brings the element with it, and renders nothing on a server', async () => {
  expect(await bundleOf('ConnectButton', 'react')).toContain('.define("tesseron-connect"');
  expect(renderToString(createElement(react.ConnectButton))).toBe('');
});

test('the React entry is a client module that server component bundlers accept', () => {
  const entry = readFileSync(createRequire(import.meta.url).resolve('@tesseron/react'), 'utf8');
  expect(entry).toMatch(/^'use client';/);
  expect(entry).not.toMatch(/^export \*/m);
});
