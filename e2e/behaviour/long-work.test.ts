import { CancelledError } from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { deferred, never, pair, useApp } from '../support/fixtures.js';
import { Served } from '../support/http.js';
import { inEveryClient, READ_TOOL } from './stage.js';

const waitArguments = ({ text }) =>
  JSON.parse(/call tesseron__read_resource with (\{.*\})$/.exec(text)[1]);

inEveryClient(
  { answers: true, args: ['--max-wait-ms', '250', '--heartbeat-ms', '20'] },
  (stage) => {
    /** Follows the notice as a model would, until the call has ended. */
    async function waitFor(reply) {
      let last = reply;
      while (last.text.includes('still running'))
        last = await stage.agent.call(READ_TOOL, waitArguments(last));
      return last;
    }

    test('a long call is handed back, runs once, and its result is kept', async () => {
      const done = deferred();
      const handler = vi.fn(() => done);
      const first = await stage.run(handler);
      expect(first.isError).toBeFalsy();
      const again = await stage.agent.call(READ_TOOL, { ...waitArguments(first), wait_ms: 0 });
      expect(waitArguments(again)).toEqual({ ...waitArguments(first), offset: 1 });
      done.resolve('finished');
      expect((await waitFor(first)).text).toBe('finished');
      await stage.app.disconnect();
      expect((await waitFor(first)).text).toBe('finished');
      expect(handler).toHaveBeenCalledOnce();
      const stranger = await stage.agent.call(READ_TOOL, {
        ...waitArguments(first),
        app_id: 'other',
      });
      expect(stranger.isError).toBe(true);
    });

    test('a question that comes between two waits is asked in the next', async () => {
      const goOn = deferred();
      stage.person.mockReturnValue({ action: 'accept' });
      const first = await stage.run(async (_input, { confirm }) => {
        await goOn;
        return confirm({ question: 'Still there?' });
      });
      goOn.resolve();
      await stage.agent.call('tesseron__list_actions');
      expect((await waitFor(first)).value).toBe(true);
      expect(stage.person).toHaveBeenCalledOnce();
    });

    test('cancelling a wait stops the handler', async () => {
      const started = deferred<AbortSignal>();
      const first = await stage.run((_input, { signal }) => {
        started.resolve(signal);
        return never();
      });
      const controller = new AbortController();
      const options = { signal: controller.signal, onprogress: () => controller.abort() };
      await expect(stage.agent.call(READ_TOOL, waitArguments(first), options)).rejects.toThrow();
      const signal = await started;
      await expect.poll(() => signal.reason).toBeInstanceOf(CancelledError);
    });

    test('a client that checks output schemas can read the notice', async () => {
      stage.app
        .action('slow')
        .output(z.object({ total: z.number() }))
        .strictOutput()
        .handler(never);
      await stage.pair();
      await stage.agent.toolNames();
      expect((await stage.call('slow')).text).toContain('still running');
    });

    test('a long wait_ms ends in time, and says how to wait on', async () => {
      stage.app.resource('cart').read(() => []);
      await stage.pair();
      const onprogress = vi.fn();
      const { content } = await stage.agent.read(
        'shop',
        'cart',
        { wait_ms: 60_000 },
        { onprogress },
      );
      expect(waitArguments(content[1])).toEqual({ app_id: 'shop', name: 'cart', wait_ms: 59_750 });
      expect(onprogress).toHaveBeenCalled();
    });

    test('a quiet call gets heartbeats, which keep its percentage and always increase', async () => {
      const heard = [];
      const enough = deferred();
      const onprogress = (progress) => heard.push(progress) > 3 && enough.resolve();
      await stage.run(
        (_input, { progress }) => {
          progress({ percent: 40, message: 'Packing' });
          return enough;
        },
        { onprogress },
      );
      expect(heard.at(-1)).toMatchObject({
        progress: expect.closeTo(40, 1),
        total: 100,
        message: 'Packing',
      });
      expect(heard.filter(({ progress }, at) => at && progress <= heard[at - 1].progress)).toEqual(
        [],
      );
    });
  },
);

test('over HTTP, a 2026-07-28 call with no progress token gets headers and comments while it is quiet', async () => {
  const served = await Served.use(['--heartbeat-ms', '20']);
  const app = useApp();
  let done = deferred();
  app
    .action('quiet')
    .handler(async (_input, { log }) => log({ level: 'info', message: await done }));
  await pair(await served.useAgent(), app);
  for (const logLevel of [undefined, 'info']) {
    done = deferred();
    const _meta = {
      'io.modelcontextprotocol/protocolVersion': '2026-07-28',
      'io.modelcontextprotocol/clientCapabilities': {},
      'io.modelcontextprotocol/logLevel': logLevel,
    };
    const response = await served.open({
      headers: {
        'mcp-protocol-version': '2026-07-28',
        'mcp-method': 'tools/call',
        'mcp-name': 'shop__quiet',
      },
      body: { id: 1, method: 'tools/call', params: { name: 'shop__quiet', _meta } },
    });
    let body = '';
    for await (const chunk of response) {
      body += chunk;
      done.resolve('Ended');
    }
    expect(response.headers['content-type']).toBe('text/event-stream');
    expect(body).toMatch(
      logLevel ? /^: .*data: .*"Ended".*data: .*"Done\."/s : /^: .*data: .*"Done\."/s,
    );
  }
});
