import { invalidParams } from './errors.js';

export function assertAppId(id: unknown): asserts id is string {
  if (typeof id !== 'string' || !/^(?!(tesseron|mcp|system)$)[a-z][a-z0-9_]*$/.test(id)) {
    throw invalidParams(
      `Invalid app id ${JSON.stringify(id)}. It must match [a-z][a-z0-9_]*; tesseron, mcp and system are reserved.`,
    );
  }
}
