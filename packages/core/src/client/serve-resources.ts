import * as Code from '../protocol/codes.js';
import { TesseronError, toTesseronError } from '../protocol/errors.js';
import type {
  ResourceReadParams,
  ResourceReadResult,
  ResourceSubscribeParams,
} from '../protocol/wire.js';
import type { JsonRpcDispatcher } from '../rpc/dispatcher.js';
import { toBase64 } from './content-encoding.js';
import type { ResourceSubscriber } from './definitions.js';
import { guarded } from './emitter.js';
import type { Registry } from './registry.js';
import { read } from './within.js';

interface Subscription {
  params: ResourceSubscribeParams;
  subscriber?: ResourceSubscriber | undefined;
  cleanUp?: ReturnType<ResourceSubscriber>;
}

const lacks = (step: string): TesseronError =>
  new TesseronError(Code.ActionNotFound, `The resource has no ${step}().`);

/** Answers reads and subscriptions. The returned function ends every subscription. */
export function serveResources(peer: JsonRpcDispatcher, { resources }: Registry): () => void {
  const subscriptions = new Map<string, Subscription>();

  const stop = (subscriptionId: string): void => {
    const cleanUp = subscriptions.get(subscriptionId)?.cleanUp;
    subscriptions.delete(subscriptionId);
    if (typeof cleanUp === 'function') void guarded(cleanUp);
  };

  const start = (params: ResourceSubscribeParams): void => {
    const { name, subscriptionId, variables = {} } = params;
    stop(subscriptionId);
    const subscription: Subscription = { params, subscriber: resources.get(name)?.subscriber };
    subscriptions.set(subscriptionId, subscription);
    const emit = (value: unknown): void => {
      if (subscriptions.get(subscriptionId) !== subscription) return;
      // A value that JSON cannot hold, such as a Blob, is still a change: the agent reads again.
      if (peer.notify('resources/updated', { subscriptionId, value })) {
        peer.notify('resources/updated', { subscriptionId, value: null });
      }
    };
    try {
      subscription.cleanUp = subscription.subscriber?.(emit, variables);
    } catch (error) {
      stop(subscriptionId);
      throw toTesseronError(error);
    }
  };

  peer.on('resources/read', ({ name, variables = {} }: ResourceReadParams) =>
    read(name, async (): Promise<ResourceReadResult> => {
      const { reader } = resources.require(name);
      if (!reader) throw lacks('read');
      const value = await reader(variables);
      return value instanceof Blob
        ? { value: null, blob: await toBase64(value), mimeType: value.type }
        : { value };
    }),
  );

  peer.on('resources/subscribe', (params: ResourceSubscribeParams) => {
    if (!resources.require(params.name).subscriber) throw lacks('subscribe');
    start(params);
  });

  peer.on('resources/unsubscribe', (params: ResourceSubscribeParams) =>
    stop(params.subscriptionId),
  );

  // A subscription follows its name: it moves to a replacement, and rests while there is none.
  const unwatch = resources.changed.add(() => {
    for (const { params, subscriber } of [...subscriptions.values()]) {
      if (resources.get(params.name)?.subscriber !== subscriber) void guarded(() => start(params));
    }
  });

  return () => {
    unwatch();
    for (const subscriptionId of subscriptions.keys()) stop(subscriptionId);
  };
}
