const assert = require('node:assert/strict');

/** @param {string} entryPoint */
async function compareCopies(entryPoint) {
  const [required, imported] = [require(entryPoint), await import(entryPoint)];
  assert.deepEqual(Object.keys(required).sort(), Object.keys(imported), entryPoint);
  assert.equal(required.tesseron, imported.tesseron, `${entryPoint} has two ready clients.`);
  if (!required.TesseronError) return;
  assert.notEqual(required.TesseronError, imported.TesseronError, 'This should be a second copy.');
  assert.ok(new required.CancelledError() instanceof imported.CancelledError);
  assert.ok(new imported.CancelledError() instanceof required.TesseronError);
  assert.ok(!(new imported.CancelledError() instanceof required.TimeoutError));
}

/** The client is of one copy. Its error, its content and its agent are of the other. */
async function callAcrossCopies() {
  const { tesseron } = require('@tesseron/server');
  const { content, TesseronError, TesseronErrorCode } = await import('@tesseron/server');
  const { createTestAgent } = await import('@tesseron/core/testing');
  const code = TesseronErrorCode.Unauthorized;
  tesseron.action('greet').handler(() => content.text('Hello'));
  tesseron.action('refuse').handler(() => Promise.reject(new TesseronError(code, 'Sign in.')));
  // @ts-expect-error Each format declares the class anew.
  const agent = await createTestAgent(tesseron);
  assert.deepEqual(await agent.invoke('greet'), [{ type: 'text', text: 'Hello' }]);
  await assert.rejects(agent.invoke('refuse'), { code });
  await agent.close();
}

Promise.all(process.argv.slice(2).map(compareCopies)).then(callAcrossCopies);
