// A program may load this package twice: as ESM and as CommonJS, or from two bundles.

/** One value for the whole program, made by whichever copy asks first. */
export function sharedAcrossCopies<Value>(name: string, create: () => Value): Value {
  const values = globalThis as Record<symbol, Value>;
  const key = Symbol.for(`tesseron.${name}`);
  values[key] ??= create();
  return values[key];
}

/** Makes `instanceof` accept instances of another copy's class of that name, and of its subclasses. */
export function recogniseAcrossCopies(Class: { prototype: object }, name: string): void {
  const mark = Symbol.for(`tesseron.${name}`);
  Object.defineProperty(Class.prototype, mark, { value: true });
  Object.defineProperty(Class, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      // An app's own subclass inherits this method, and must not accept every marked value.
      return this === Class
        ? mark in Object(value)
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
