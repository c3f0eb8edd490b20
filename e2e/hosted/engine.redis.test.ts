import { createLogger } from '@tesseron/mcp/internal';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { RedisEngine } from '../../packages/hosted/src/engine/redis-engine.js';
import { engineContract } from './support/engine-contract.js';
import { RedisServer } from './support/redis.js';

let redis: RedisServer;
let engine: RedisEngine;
beforeAll(async () => {
  redis = await RedisServer.start();
  engine = await RedisEngine.open(redis.url, 15_000, createLogger('silent'));
});
afterAll(() => engine.close().then(() => redis.stop()));

engineContract(() => engine);

test('two databases of one server hear nothing of each other, and unsafe settings are named', async () => {
  await redis.ask((client) =>
    client.config('SET', 'appendonly', 'no', 'maxmemory-policy', 'allkeys-lru'),
  );
  const warnings = [];
  const other = await RedisEngine.open(
    `${redis.url}/1`,
    15_000,
    createLogger('warn', (_, text) => warnings.push(text)),
  );
  await other.subscribe('news', () => {}).ready;
  expect(await engine.publish('news', '')).toBe(0);
  expect(warnings).toEqual([
    expect.stringMatching(/appendonly yes/),
    expect.stringMatching(/noeviction/),
  ]);
  await other.close();
});
