import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ServerTesseronClient } from '@tesseron/server';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { z } from 'zod';
import { Scene } from '../files/scene.js';
import { digestOf, factsOf, fetchSaved } from '../support/files.js';
import { inEachAgent } from './harness/each-agent.js';

const BYTES = randomBytes(1_000_000);
const NAME = 'Año 2026.pdf';
const FACTS = { name: NAME, type: 'application/pdf', digest: digestOf(BYTES) };

const scene = new Scene();
afterAll(() => scene.remove());

inEachAgent({ gatewayFlags: ['--allow-files', scene.folder] }, (run) => {
  const app = new ServerTesseronClient().app({ id: 'lab', name: 'Lab' });
  const pdf = new File([BYTES], NAME, { type: 'application/pdf' });
  const isStdio = run.transport === 'stdio';
  app
    .action('take')
    .input(z.object({ file: z.file().mime('application/pdf') }))
    .handler(({ file }) => factsOf(file));
  app.action('give').handler(() => pdf);
  app.askWith(() => true, { pickFile: () => [pdf] });
  let claimResult: string;

  beforeAll(async () => {
    claimResult = await run.claim(app);
  });

  test('a file goes in by its path on stdio, and by the picker over HTTP', async () => {
    expect(claimResult.includes('its path')).toBe(isStdio);
    const file = isStdio ? scene.write(join(run.driver.name, NAME), BYTES) : 'pick';
    expect(JSON.parse(await run.invoke('take', { file }))).toEqual(FACTS);
  });

  if (isStdio) {
    test("with nobody to agree, a file of the agent's project is not sent", async () => {
      writeFileSync(join(run.home.project, NAME), BYTES);
      const expected = {
        'claude-code': /did not agree/,
        gemini: /cannot ask/,
        opencode: /cannot ask/,
      };
      expect(await run.invoke('take', { file: NAME })).toMatch(
        expected[run.driver.name] ?? /No file/,
      );
    });
  }

  test('a file comes out as a path or a link, and its bytes never reach the model', async () => {
    const note = await run.invoke('give');
    expect(note).toMatch(isStdio ? /saved at:\n\// : /downloaded from:\nhttp/);
    expect(digestOf(await fetchSaved(note))).toBe(FACTS.digest);
  });
});
