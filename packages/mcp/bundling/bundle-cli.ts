import { execFileSync } from 'node:child_process';
import { readdir, readFile, rm } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build, type Metafile, type Plugin } from 'esbuild';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The SDK builds some 200 schemas as it loads. Marked pure, those that nothing uses are left out. */
const dropUnusedSchemas: Plugin = {
  name: 'drop-unused-schemas',
  setup(bundler) {
    bundler.onLoad(
      { filter: /@modelcontextprotocol[\\/]core[\\/]dist[\\/].*\.mjs$/ },
      async ({ path }) => ({
        contents: (await readFile(path, 'utf8')).replace(
          /^const (\w+Schema) = (.*?);$(?!\n[\t}\])])/gms,
          'const $1 = /* @__PURE__ */ (() => $2)();',
        ),
      }),
    );
  },
};

/** One file starts far sooner than the same code as hundreds of modules. */
export async function bundleCli(): Promise<Metafile> {
  // V8 checks only the length of the source, so a cache must never outlive its bundle.
  for (const name of await readdir(here('../dist'))) {
    if (name.endsWith('.cache')) await rm(here(`../dist/${name}`));
  }
  const { metafile } = await build({
    entryPoints: [here('../src/cli/main.ts')],
    outfile: here('../dist/cli.cjs'),
    bundle: true,
    minify: true,
    metafile: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    mainFields: ['module', 'main'],
    external: ['bufferutil', 'utf-8-validate'],
    alias: { '@modelcontextprotocol/server/_shims': here('sdk-shims.ts') },
    inject: [here('abort-controller.ts')],
    define: { 'import.meta.url': '__filename' },
    plugins: [dropUnusedSchemas],
    logLevel: 'warning',
  });
  writeCodeCache();
  return metafile;
}

/** Runs the bundle through a start-up, and keeps what V8 compiled on the way. */
function writeCodeCache(): void {
  const clientInfo = { name: 'build', version: '1' };
  const opening = [
    {
      id: 1,
      method: 'initialize',
      params: { protocolVersion: '2025-11-25', capabilities: {}, clientInfo },
    },
    { method: 'notifications/initialized' },
    { id: 2, method: 'tools/list' },
  ];
  const script = `
    const { cli, saveCache } = require(process.argv[1]).loadBundle();
    process.on('exit', saveCache);
    cli.main(['--port', '0', '--log-level', 'silent'], '');`;
  const env = Object.entries(process.env).filter(
    ([name]) => !/^(TESSERON_|NODE_OPTIONS)/.test(name),
  );
  execFileSync(process.execPath, ['--eval', script, here('../bin/load-bundle.cjs')], {
    input: opening.map((message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`).join(''),
    env: Object.fromEntries(env),
  });
}
