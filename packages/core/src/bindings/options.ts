import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { UserTokenSource } from '../connection/connect-options.js';
import type { RememberStore } from '../connection/trust-list.js';
import type { Content } from '../content/encoding.js';
import type { ActionAnnotations } from '../protocol/wire.js';
import type { ActionHandler, ResourceReader, ResourceSubscriber } from '../registry/definitions.js';

export interface ActionOptions<Input = unknown, Output = unknown> {
  description?: string;
  /** Any Standard Schema. It validates and types the handler's argument. */
  input?: StandardSchemaV1<unknown, Input>;
  /** For a schema library that cannot describe itself. */
  inputJsonSchema?: object;
  /** Types and documents the result. Only `strictOutput` enforces it. */
  output?: StandardSchemaV1<Output, unknown>;
  outputJsonSchema?: object;
  strictOutput?: boolean;
  annotations?: ActionAnnotations;
  /** The default is 60 000. The clock stops while a person is being asked. */
  timeoutMs?: number;
  /** `false` withdraws the action. */
  enabled?: boolean;
  handler: ActionHandler<Input, NoInfer<Output> | Content | Blob>;
}

export interface ResourceOptions<Value = unknown> {
  description?: string;
  output?: StandardSchemaV1<Value, unknown>;
  outputJsonSchema?: object;
  /** Another URI, or a template such as `shop://orders/{id}` whose variables go to `read`. */
  uri?: string;
  mimeType?: string;
  /** `false` withdraws the resource. */
  enabled?: boolean;
  /** What a read returns, unless there is `read`. Subscribers are told whenever it changes. */
  value?: NoInfer<Value>;
  read?: ResourceReader<NoInfer<Value>>;
  /** Runs once for each subscription, and returns its clean-up. */
  subscribe?: ResourceSubscriber<NoInfer<Value>>;
}

export interface ConnectionOptions {
  /** The gateway. Without it, the one that another component dialled, or else the default. */
  url?: string;
  /** After a claim, app and agent find each other again with no code. */
  remember?: boolean | RememberStore;
  /** For a hosted gateway: gives the signed-in user's JWT. */
  userToken?: UserTokenSource | undefined;
  /** `false` only watches the state. */
  enabled?: boolean;
}

const LIVE_FIELDS = ['description', 'enabled', 'value', 'url'] as const;

/** The options that Vue and Svelte also take as a getter or a ref. */
export type LiveField = (typeof LIVE_FIELDS)[number];

/** A copy of the options with the present value of each live field. */
export function readLiveFields<Options>(
  options: object,
  read: (field: unknown) => unknown,
): Options {
  const plain: Record<string, unknown> = { ...options };
  for (const key of LIVE_FIELDS) if (key in plain) plain[key] = read(plain[key]);
  return plain as Options;
}
