const { createGateway } = require('@tesseron/mcp');
const { tesseron } = require('@tesseron/server');

test('a service gets a code from a gateway in the same test', async () => {
  const gateway = await createGateway({ port: 0, stateDir: 'state', logLevel: 'error' });
  tesseron.app({ id: 'jobs', name: 'Jobs' });
  const { claimCode } = await tesseron.connect(`ws://127.0.0.1:${gateway.port}`);
  await tesseron.disconnect();
  await gateway.close();
  expect(claimCode).toMatch(/^\w{4}-\w{2}$/);
});
