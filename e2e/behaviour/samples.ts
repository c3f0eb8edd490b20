import type { ServerTesseronClient } from '@tesseron/server';

/** Not valid UTF-8, so any decoding on the way would show. */
export const BYTES = Uint8Array.from([0x89, 0x50, 0x4e, 0x47, 0x00, 0xff, 0xfe]);
export const BASE64 = Buffer.from(BYTES).toString('base64');

export const blobOf = (type: string): Blob => new Blob([BYTES], { type });

/** One action, resource and prompt. */
export function offerOneOfEach(app: ServerTesseronClient): ServerTesseronClient {
  app
    .action('add')
    .describe('Adds an item')
    .handler(() => 'added');
  app
    .resource('cart')
    .describe('The cart')
    .read(() => ['mug']);
  app
    .prompt('gift')
    .describe('Finds a gift')
    .handler(() => 'Find a gift.');
  return app;
}

/** A subscribable resource that the test sets, and that counts its subscriptions and reads. */
export function liveResource(app: ServerTesseronClient, name: string, value: unknown) {
  const emitters = new Set<(value: unknown) => void>();
  const live = {
    reads: 0,
    get subscriptions() {
      return emitters.size;
    },
    set(next: unknown) {
      value = next;
      for (const emit of emitters) emit(next);
    },
    builder: app
      .resource(name)
      .read(() => {
        live.reads++;
        return value;
      })
      .subscribe((emit) => {
        emitters.add(emit);
        return () => emitters.delete(emit);
      }),
  };
  return live;
}
