import type { TesseronClient } from '@tesseron/core';
import { bundle, type Side } from './bundle.js';

/** One component, which calls the adapter's function of that kind with these arguments. */
export interface Part {
  key?: string;
  kind: 'action' | 'resource' | 'connection';
  name?: string;
  options: unknown;
  client?: TesseronClient;
}

/**
 * An app, described apart from any framework. A driver keeps the state in its framework's way,
 * shows it as JSON in an `<output>`, and renders the parts. A connection shows its status in a `<p>`.
 */
export interface Scene<State = Record<string, unknown>> {
  /** Given to the parts through the framework's context. */
  client?: TesseronClient;
  state?: State;
  parts(state: State, set: (changes: Partial<State>) => void): Part[];
}

export interface Driver {
  /** Resolves when the parts have mounted. */
  mount(
    scene: Scene,
    target: HTMLElement,
  ): Promise<{ set(changes: object): Promise<void>; unmount(): void }>;
  renderToString(scene: Scene): Promise<string>;
}

export const driverOf = (framework: string): string =>
  `./drivers/${framework.split(' ')[0].toLowerCase()}.js`;

export function loadDriver(framework: string, side: Side): Promise<Driver> {
  return bundle(driverOf(framework), framework, side);
}

export const action = (name, options, rest?): Part => ({ kind: 'action', name, options, ...rest });

export const resource = (name, options, rest?): Part => ({
  kind: 'resource',
  name,
  options,
  ...rest,
});

export const connection = (options = {}, rest?): Part => ({ kind: 'connection', options, ...rest });
