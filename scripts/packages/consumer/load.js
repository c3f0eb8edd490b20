import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { TesseronError } from '@tesseron/core';

for (const entryPoint of process.argv.slice(2)) {
  const exported = await import(entryPoint);
  assert.ok(Object.keys(exported).length, `${entryPoint} exports nothing.`);
  if ('TesseronError' in exported) assert.equal(exported.TesseronError, TesseronError, entryPoint);
}
assert.ok(
  new (createRequire(import.meta.url)('@tesseron/server').CancelledError)() instanceof
    TesseronError,
);
