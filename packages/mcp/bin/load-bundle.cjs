// `require` with V8's code cache, which Node 20 does not offer by itself.
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '..', 'dist', 'cli.cjs');
const CACHE = `${BUNDLE}.${process.arch}-${process.versions.node}.cache`;

/** @returns {Buffer | undefined} */
function readCache() {
  try {
    return readFileSync(CACHE);
  } catch {
    // Built by another Node. V8 then compiles as usual.
    return undefined;
  }
}

/** @returns {{ cli: { main(argv: string[], cliPath: string): void }, saveCache(): void }} */
exports.loadBundle = () => {
  const source = `(function (module, require, __filename) {${readFileSync(BUNDLE, 'utf8')}\n})`;
  const script = new Script(source, { filename: BUNDLE, cachedData: readCache() });
  const bundle = { exports: { main() {} } };
  script.runInThisContext()(bundle, require, BUNDLE);
  return {
    cli: bundle.exports,
    saveCache() {
      // V8 trusts a cache, so half of one must never be seen.
      writeFileSync(`${CACHE}.draft`, script.createCachedData());
      renameSync(`${CACHE}.draft`, CACHE);
    },
  };
};
