import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { compile } from 'svelte/compiler';

const here = dirname(fileURLToPath(import.meta.url));

export const FRAMEWORKS = ['React 19', 'React 18', 'Vue', 'Svelte'] as const;

export type Side = 'client' | 'server';

function svelte(generate: Side): Plugin {
  return {
    name: 'svelte',
    setup(plugin) {
      plugin.onLoad({ filter: /\.svelte$/ }, async ({ path }) => ({
        contents: compile(await readFile(path, 'utf8'), { filename: path, generate }).js.code,
      }));
    },
  };
}

/** Bundling is what selects React 18, and a framework's browser or server build. */
export async function compileFor(framework: string, side: Side, options: BuildOptions) {
  const { outputFiles } = await build({
    absWorkingDir: here,
    bundle: true,
    write: false,
    platform: side === 'client' ? 'browser' : 'node',
    jsx: 'automatic',
    conditions: ['development'],
    alias: framework === 'React 18' ? { react: 'react-18', 'react-dom': 'react-dom-18' } : {},
    define: {
      'process.env.NODE_ENV': '"development"',
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
    },
    plugins: [svelte(side)],
    ...options,
  });
  return outputFiles[0].text;
}

/** Loads a module with its framework and adapter. Core and web stay outside, shared with the test. */
export async function bundle(entry: string, framework: string, side: Side) {
  const external = ['@tesseron/core', '@tesseron/web'];
  const code = await compileFor(framework, side, { entryPoints: [entry], format: 'cjs', external });
  const externals = new Map();
  for (const [, name] of code.matchAll(/require\("(@tesseron\/[\w/]+|[\w:]+)"\)/g)) {
    externals.set(name, await import(/* @vite-ignore */ name));
  }
  const module = { exports: {} };
  new Function('module', 'require', code)(module, (name) => externals.get(name));
  return module.exports as never;
}
