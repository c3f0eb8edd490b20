import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../support/ports.js';
import { Nginx } from './support/nginx.js';

/** The manual's nginx before two servers, which note what reaches them. */
async function useProxy(answer = (response) => response.end(), absent = []) {
  const seen = [];
  const nodes = await Promise.all(
    [0, 1].map(async (at) => {
      const server = createServer(async (request, response) => {
        const { length } = Buffer.concat(await request.toArray());
        seen.push({ at, length, from: request.headers['x-forwarded-for'] });
        answer(response);
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      onTestFinished(() => void server.close());
      return server.address();
    }),
  );
  const nginx = await Nginx.reserve();
  onTestFinished(() => nginx.stop());
  await nginx.run([...absent, ...nodes]);
  return { seen, post: (init) => fetch(nginx.url, { method: 'POST', body: 'call', ...init }) };
}

test("it takes the nodes in turn, passes over one that is down, and adds the client's address", async () => {
  const { seen, post } = await useProxy(undefined, [{ port: await freePort() }]);
  for (const _ of [1, 2, 3]) {
    expect((await post({ headers: { 'x-forwarded-for': 'made up' } })).status).toBe(200);
  }
  expect(new Set(seen.map(({ at }) => at))).toEqual(new Set([0, 1]));
  expect(seen.map(({ from }) => from)).toEqual(Array(3).fill('made up, 127.0.0.1'));
});

test('it carries the largest message', async () => {
  const { seen, post } = await useProxy();
  await post({ body: Buffer.alloc(8 * 1024 * 1024) });
  expect(seen).toMatchObject([{ length: 8 * 1024 * 1024 }]);
});

test('it does not send a POST again when a node dies with it, even on a kept connection', async () => {
  const { seen, post } = await useProxy((response) =>
    seen.length > 2 ? response.destroy() : response.end(),
  );
  await post();
  await post();
  expect((await post()).status).toBe(502);
  expect(seen).toHaveLength(3);
});
