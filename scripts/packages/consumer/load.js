import assert from 'node:assert/strict';
import { TesseronError } from '@tesseron/core';

for (const entryPoint of process.argv.slice(2)) {
  const exported = await import(entryPoint);
  assert.ok(Object.keys(exported).length, `${entryPoint} exports nothing.`);
  // With a second copy of core, `instanceof` would fail.
  if ('TesseronError' in exported) assert.equal(exported.TesseronError, TesseronError, entryPoint);
}
