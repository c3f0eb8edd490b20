import { toBase64, wrapBytes } from '../content/encoding.js';
import { guarded } from '../helpers/emitter.js';
import { read, type Task } from '../helpers/task.js';
import { TesseronErrorCode } from '../protocol/error-codes.js';
import { TesseronError, toTesseronError } from '../protocol/errors.js';
import type {
  ResourceReadParams,
  ResourceReadResult,
  ResourceSubscribeParams,
} from '../protocol/wire.js';
import type { ResourceSubscriber } from '../registry/definitions.js';
import type { Registry } from '../registry/registry.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';

const lacks = (name: string, step: string): TesseronError =>
  new TesseronError(TesseronErrorCode.ActionNotFound, `The resource "${name}" has no ${step}().`);

/** Answers reads and subscriptions. The returned function ends every subscription. */
export function serveResources(
  peer: JsonRpcDispatcher,
  { resources }: Registry,
  running: Set<Task>,
): () => void {
  /** What ends each subscription, by its id. */
  const subscriptions = new Map<string, () => unknown>();

  const stop = (subscriptionId: string): void => {
    void guarded(() => subscriptions.get(subscriptionId)?.());
  };

  const start = (params: ResourceSubscribeParams): void => {
    const { name, subscriptionId, variables = {} } = params;
    stop(subscriptionId);
    const subscriber = resources.get(name)?.subscriber;
    let cleanUp: ReturnType<ResourceSubscriber>;
    const isLive = (): boolean => subscriptions.get(subscriptionId) === end;
    // A subscription follows its name: it moves to a replacement, and rests while there is none.
    const unwatch = resources.changed.add(() => {
      if (isLive() && resources.get(name)?.subscriber !== subscriber) start(params);
    });
    const end = (): unknown => {
      subscriptions.delete(subscriptionId);
      unwatch();
      return typeof cleanUp === 'function' && cleanUp();
    };
    subscriptions.set(subscriptionId, end);
    const emit = (value: unknown): void => {
      if (!isLive()) return;
      // A value that JSON cannot hold, such as a Blob, is still a change: the agent reads again.
      if (peer.notify('resources/updated', { subscriptionId, value })) {
        peer.notify('resources/updated', { subscriptionId, value: null });
      }
    };
    try {
      cleanUp = subscriber?.(emit, variables);
    } catch (error) {
      stop(subscriptionId);
      throw toTesseronError(error);
    }
  };

  peer.on('resources/read', ({ name, variables = {} }: ResourceReadParams) =>
    read(name, running, async (): Promise<ResourceReadResult> => {
      const { reader } = resources.require(name);
      if (!reader) throw lacks(name, 'read');
      const value = wrapBytes(await reader(variables));
      return value instanceof Blob
        ? { value: null, blob: await toBase64(value), mimeType: value.type }
        : { value };
    }),
  );

  peer.on('resources/subscribe', (params: ResourceSubscribeParams) => {
    if (!resources.require(params.name).subscriber) throw lacks(params.name, 'subscribe');
    start(params);
  });

  peer.on('resources/unsubscribe', (params: ResourceSubscribeParams) =>
    stop(params.subscriptionId),
  );

  return () => {
    for (const end of subscriptions.values()) void guarded(end);
  };
}
