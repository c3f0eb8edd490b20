import {
  CancelledError,
  NodeWebSocketTransport,
  TesseronErrorCode,
  TimeoutError,
} from '@tesseron/server';
import { expect, test, vi } from 'vitest';
import { deferred, never } from '../support/fixtures.js';
import { IS_HOSTED, inEveryClient } from './stage.js';

const { HandlerError, Timeout, TransportClosed } = TesseronErrorCode;

inEveryClient({ args: ['--read-ms', '200'] }, (stage) => {
  /** Pairs the shop over a socket that the test can cut. */
  async function pairOverOwnTransport() {
    const transport = new NodeWebSocketTransport(stage.agent.url);
    await transport.ready();
    await stage.agent.claim((await stage.app.connect(transport)).claimCode);
    return transport;
  }

  /** An action that ignores its signal. Resolves to that signal once it runs. */
  function offerStuckAction(ms = 60_000) {
    const started = deferred<AbortSignal>();
    stage.app
      .action('stuck')
      .timeout({ ms })
      .handler((_input, { signal }) => {
        started.resolve(signal);
        return never();
      });
    return started;
  }

  test('a handler that ignores its signal times out', async () => {
    const started = offerStuckAction(30);
    await stage.pair();
    expect((await stage.call('stuck')).code).toBe(Timeout);
    expect((await started).reason).toBeInstanceOf(TimeoutError);
  });

  test('a cancel reaches the handler, and leaves the next call alone', async () => {
    const started = offerStuckAction();
    stage.app.action('next').handler(() => 'fine');
    await stage.pair();
    const controller = new AbortController();
    const call = stage.call('stuck', {}, { signal: controller.signal });
    const signal = await started;
    controller.abort();

    await expect(call).rejects.toThrow();
    await expect.poll(() => signal.reason).toBeInstanceOf(CancelledError);
    expect((await stage.call('next')).text).toBe('fine');
  });

  test('an app that disconnects during a call fails it', async () => {
    const started = offerStuckAction();
    await stage.pair();
    const call = stage.call('stuck');
    await started;
    await stage.app.disconnect();
    expect(await call).toMatchObject({
      code: TransportClosed,
      text: expect.stringContaining('may or may not have taken effect'),
    });
  });

  test('a reader or prompt that never returns times out', async () => {
    const { agent, app } = stage;
    app.resource('stuck').read(never);
    app.prompt('stuck').handler(never);
    await stage.pair();
    await Promise.all([
      expect(agent.read('shop', 'stuck')).resolves.toMatchObject({ code: Timeout }),
      expect(agent.read('shop', 'stuck', { wait_ms: 50_000 })).resolves.toMatchObject({
        code: Timeout,
      }),
      expect(agent.client.readResource({ uri: 'tesseron://shop/stuck' })).rejects.toThrow(
        'timed out',
      ),
      expect(agent.client.getPrompt({ name: 'shop__stuck' })).rejects.toThrow('timed out'),
    ]);
  });

  test('a result that JSON cannot hold is an error', async () => {
    const cycle = {};
    cycle.self = cycle;
    const reply = await stage.run(() => cycle);
    expect(reply).toMatchObject({ code: HandlerError, text: expect.stringContaining('JSON') });
  });

  // A hosted gateway is dialled by its URL alone.
  if (IS_HOSTED) return;

  // Last, because an app that goes with no goodbye stays paired.
  test('a send that throws, and a socket that drops, each fail their call', async () => {
    const started = offerStuckAction();
    stage.app.action('quick').handler(() => 'lost');
    const first = await pairOverOwnTransport();
    vi.spyOn(first, 'send').mockImplementation(() => {
      throw new Error('The pipe broke');
    });
    expect((await stage.call('quick')).code).toBe(TransportClosed);

    const second = new NodeWebSocketTransport(stage.agent.url);
    await second.ready();
    await stage.app.connect(second);
    const call = stage.call('stuck');
    await started;
    second.close();
    expect((await call).code).toBe(TransportClosed);
  });
});
