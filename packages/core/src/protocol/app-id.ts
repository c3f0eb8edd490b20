import { invalidParams } from './errors.js';

export function assertAppId(id: unknown): asserts id is string {
  if (typeof id !== 'string' || !/^[a-z][a-z0-9_]*$/.test(id)) {
    throw invalidParams(
      `Invalid app id ${JSON.stringify(id)}. Use lower-case letters, digits and "_", starting with a letter.`,
    );
  }
  if (/^(tesseron|mcp|system)$/.test(id)) {
    throw invalidParams(`The app id "${id}" is reserved. Choose another.`);
  }
}
