import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { content } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { digestOf, fetchSaved, placeIn } from '../support/files.js';
import { runSteps } from '../support/steps.js';
import { inEveryClient, ROUTES } from './stage.js';

const LARGE = randomBytes(900_000);
const List = z.object({ list: z.file().mime('text/csv').max(100) });
const readList = async ({ list }) => `${list.name}: ${await list.text()}`;

inEveryClient(
  { args: ['--max-message-bytes', '800000', '--max-file-bytes', '3000000'] },
  (stage) => {
    test('a data: URL reaches the handler as a File, by every route', async () => {
      stage.app.action('import').input(List).handler(readList);
      await stage.pair();
      const args = { list: 'data:text/csv;name=liste%20d%C3%A9c.csv,mug,2' };
      const expected = 'liste déc.csv: mug,2';
      for (const route of ROUTES) {
        expect((await stage.callBy(route, 'import', args)).text).toBe(expected);
      }
      const { value } = await runSteps(stage.agent, [{ action: 'import', args }]);
      expect(value.results).toEqual([expected]);
    });

    test('the field says how to give a file, and the person can pick one', async () => {
      stage.app.action('import').input(List).handler(readList);
      stage.app.askWith(() => false, { pickFile: () => [new File(['mug'], 'mine.csv')] });
      await stage.pair();
      expect((await stage.tool('shop__import')).inputSchema.properties.list).toEqual({
        type: 'string',
        format: 'binary',
        description:
          'A file (text/csv, up to 100 bytes): "pick" for the user to choose it, or a data: URL.',
      });
      expect((await stage.call('import', { list: 'pick' })).text).toBe('mine.csv: mug');
    });

    test('a file that is too large for a message is saved whole, beside the rest', async () => {
      const file = new File([LARGE], '../../Año 2026.pdf', { type: 'application/pdf' });
      const reply = await stage.run(() => content.all('The report', file));
      const [first, note] = reply.content;
      expect(first.text).toBe('The report');
      expect(note.text).toContain('"Año 2026.pdf" (application/pdf, 900000 bytes) is too large');
      expect(placeIn(note.text)).toMatch(
        stage.transport === 'http' ? /^http.*\/[\w-]{22}$/ : /Año 2026\.pdf$/,
      );
      expect(digestOf(await fetchSaved(note.text))).toBe(digestOf(LARGE));
    });

    test('a file that fits stays in the result, though it came in parts', async () => {
      const bytes = LARGE.subarray(0, 500_001);
      const reply = await stage.run(() => new File([bytes], 'a.zip', { type: 'application/zip' }));
      const resource = {
        uri: 'attachment:a.zip',
        mimeType: 'application/zip',
        blob: bytes.toString('base64'),
      };
      expect(reply.content).toEqual([{ type: 'resource', resource }]);
    });

    test("of steps' files that only fit one at a time, the last is saved", async () => {
      const bytes = LARGE.subarray(0, 400_000);
      stage.app
        .action('export')
        .handler(() => new File([bytes], 'a.zip', { type: 'application/zip' }));
      await stage.pair();
      const reply = await runSteps(stage.agent, [{ action: 'export' }, { action: 'export' }]);
      expect(reply.content.filter(({ type }) => type === 'resource')).toHaveLength(1);
      expect(digestOf(await fetchSaved(reply.content.at(-1).text))).toBe(digestOf(bytes));
    });

    test('a file past the limit is refused with the limit, and the call is known to have run', async () => {
      const { isError, text } = await stage.run(() => new Blob([LARGE, LARGE, LARGE, LARGE]));
      expect(isError).toBe(true);
      expect(text).toMatch(/The action ran.*3600000 bytes.*limit is 3000000 \(--max-file-bytes\)/);
    });

    if (stage.transport !== 'http') return;

    test('a path is never read: it is only a hint for the person', async () => {
      const path = fileURLToPath(import.meta.url);
      const handler = vi.fn();
      stage.app
        .action('import')
        .input(z.object({ list: z.file() }))
        .handler(handler);
      await stage.pair();
      expect((await stage.call('import', { list: path })).text).toMatch(
        /No path is read.*data: URL/,
      );
      const pickFile = vi.fn(() => null);
      stage.app.askWith(() => false, { pickFile });
      expect((await stage.call('import', { list: path })).text).toContain('chose no file');
      expect(pickFile.mock.calls).toMatchObject([[{ suggestion: path }]]);
      expect(handler).not.toHaveBeenCalled();
    });

    test('a link only downloads, and a wrong one gives nothing', async () => {
      const page = new File(['<script>', LARGE], 'é"\r\nx: y.html', { type: 'text/html' });
      const link = placeIn((await stage.run(() => page)).text);
      const { headers, body } = await fetch(link);
      await body.cancel();
      expect(Object.fromEntries(headers)).toMatchObject({
        'content-disposition': `attachment; filename="____x_ y.html"; filename*=UTF-8''%C3%A9___x_%20y.html`,
        'content-security-policy': expect.stringContaining('sandbox'),
        'x-content-type-options': 'nosniff',
        'cache-control': 'no-store',
      });
      expect((await fetch(`${link}x`)).status).toBe(404);
      expect((await fetch(link, { method: 'DELETE' })).ok).toBe(false);
      expect((await fetch(link, { method: 'HEAD' })).status).toBe(200);
    });
  },
);
