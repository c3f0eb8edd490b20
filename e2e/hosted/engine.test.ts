import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createLogger } from '@tesseron/mcp/internal';
import { afterAll, expect, test } from 'vitest';
import { EmbeddedEngine } from '../../packages/hosted/src/engine/embedded-engine.js';
import { engineContract } from './support/engine-contract.js';

const folder = mkdtempSync(join(tmpdir(), 'tesseron-engine-'));
const open = () => new EmbeddedEngine(folder, createLogger('silent'));
let engine = open();
afterAll(() => engine.close().then(() => rmSync(folder, { recursive: true })));

engineContract(() => engine);

test('all but the live keys outlast a restart', async () => {
  for (const key of ['kept', 'taken', 'live:lost']) await engine.set(key, 'value', 60_000);
  await engine.take('taken');
  await engine.close();
  engine = open();
  const values = await Promise.all(['kept', 'taken', 'live:lost'].map((key) => engine.get(key)));
  expect(values).toEqual(['value', undefined, undefined]);
});
