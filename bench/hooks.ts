import { TesseronClient } from '@tesseron/core';
import { createLoopbackPair } from '@tesseron/core/testing';
import { useAction } from '@tesseron/react';
import { Window } from 'happy-dom';
import { createElement, type ReactElement } from 'react';
import { z } from 'zod';

const HOOKS = 1000;

/** How many manifest messages it takes to mount a thousand hooks, and to render them again. */
export async function manifestMessages(): Promise<{ mount: number; rerender: number }> {
  const window = new Window();
  Object.assign(globalThis, { window, document: window.document });
  // Node has a navigator of its own from version 21.
  if (!globalThis.navigator) Object.assign(globalThis, { navigator: window.navigator });
  const { flushSync } = await import('react-dom');
  const { createRoot } = await import('react-dom/client');

  const client = new TesseronClient().app({ id: 'bench', name: 'Benchmark' });
  const [appSide, gatewaySide] = createLoopbackPair();
  let messages = 0;
  gatewaySide.onMessage((message) => {
    const { id, method } = message as { id?: number; method?: string };
    if (method === 'actions/list_changed') messages++;
    else if (id) gatewaySide.send({ jsonrpc: '2.0', id, result: { protocolVersion: '1.0.0' } });
  });
  await client.connect(appSide);

  function Item({ index }: { index: number }): null {
    useAction(
      `action${index}`,
      { input: z.object({ id: z.string() }), handler: () => index },
      client,
    );
    return null;
  }
  const items = (): ReactElement[] =>
    Array.from({ length: HOOKS }, (_, index) => createElement(Item, { key: index, index }));
  const root = createRoot(window.document.createElement('div') as unknown as Element);
  const render = async (): Promise<number> => {
    messages = 0;
    flushSync(() => root.render(items()));
    await new Promise(setImmediate);
    return messages;
  };

  const counts = { mount: await render(), rerender: await render() };
  await client.disconnect();
  await window.happyDOM.close();
  return counts;
}
