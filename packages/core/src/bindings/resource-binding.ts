import type { TesseronClient } from '../client.js';
import { REGISTRY } from '../declarations.js';
import { Emitter } from '../helpers/emitter.js';
import { toJsonText } from '../protocol/json.js';
import type { JsonSchema } from '../protocol/wire.js';
import { Builder } from '../registry/builders.js';
import type { ResourceDefinition, ResourceSubscriber } from '../registry/definitions.js';
import { toResourceEntry } from '../registry/manifest.js';
import { Binding } from './binding.js';
import type { ResourceOptions } from './options.js';

/** Equal for values that an agent cannot tell apart. Reading deeply also tracks reactive state. */
function fingerprintOf(value: unknown): unknown {
  try {
    return toJsonText(value);
  } catch {
    // A Blob or a cycle has no JSON text, which leaves its identity.
    return value;
  }
}

/** A resource from an options object. */
export class ResourceBinding<Value> extends Binding<ResourceOptions<Value>, ResourceDefinition> {
  readonly #changed = new Emitter<unknown>();
  readonly #immutable: boolean;
  #name = '';
  #options: ResourceOptions<Value> = {};
  #fingerprint: unknown;

  /** `immutable` promises that a value never changes in place, so the same one is not read again. */
  constructor(client: TesseronClient, { immutable = false } = {}) {
    const { resources, schemas } = client[REGISTRY];
    super(resources, (resource) => toResourceEntry(resource, schemas.deriveQuietly));
    this.#immutable = immutable;
  }

  protected define(name: string, options: ResourceOptions<Value>): ResourceDefinition {
    const { description, output, uri, mimeType, value, read, subscribe } = options;
    const checks = new Builder(name, () => {});
    if (output) checks.output(output);
    if (uri !== undefined) checks.uri(uri);

    // By key, because a value may be undefined while it loads.
    const hasValue = 'value' in options;
    const isSame = this.#immutable && Object.is(value, this.#options.value);
    this.#options = options;
    // Those who subscribed under another name must not be told this value.
    if (hasValue && !isSame && this.#hasChanged(value) && name === this.#name) {
      this.#changed.emit(value);
    }
    this.#name = name;
    return {
      name,
      description,
      outputSchema: output,
      outputJsonSchema: options.outputJsonSchema as JsonSchema | undefined,
      uri,
      mimeType,
      reader: read ?? (hasValue ? () => value : undefined),
      subscriber: subscribe || hasValue ? this.#subscriber : undefined,
    };
  }

  protected override registered(): void {
    // Subscriptions to an earlier holder of the name move here as the tick ends, and know its value.
    queueMicrotask(() => {
      if ('value' in this.#options) this.#changed.emit(this.#options.value);
    });
  }

  /** One function for life: a new one would restart every subscription. */
  readonly #subscriber: ResourceSubscriber = (emit, variables) => {
    const cleanUp = this.#options.subscribe?.(emit, variables);
    const unwatch = this.#changed.add(emit);
    return () => {
      unwatch();
      return typeof cleanUp === 'function' && cleanUp();
    };
  };

  #hasChanged(value: unknown): boolean {
    const before = this.#fingerprint;
    this.#fingerprint = fingerprintOf(value);
    return this.#fingerprint !== before;
  }
}
