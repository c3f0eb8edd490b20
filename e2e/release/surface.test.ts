import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { useAgent } from '../support/fixtures.js';
import { runCli } from '../support/gateway-process.js';
import { INITIALIZE, Served } from '../support/http.js';
import { typeErrorsIn } from '../support/type-check.js';
import released from './surface.json' with { type: 'json' };

// surface.json lists what has been released. A release adds to it, and nothing ever leaves it.

const words = (text) => text.split(' ').filter(Boolean);
const missingFrom = (present, wanted) => words(wanted).filter((name) => !present.includes(name));

const TYPE_HELPERS = `
type Keys<T> = T extends unknown ? keyof T : never;
type Member<T, Key> = NonNullable<T>[Key & keyof NonNullable<T>];
type Argument<F, At extends number> = NonNullable<F> extends (...args: infer A) => unknown ? A[At] : never;
type Result<F> = NonNullable<F> extends (...args: never[]) => infer R ? Awaited<R> : never;
declare function has<T>(...members: (0 extends 1 & T ? never : Keys<NonNullable<T>>)[]): void;`;

function programUsing(entry, { values, types, members }) {
  const checks = Object.entries(members).map(
    ([type, names]) => `has<${type}>(...${JSON.stringify(words(names))} as const);`,
  );
  const names = [...words(values), ...words(types)];
  return [`import type { ${names} } from '${entry}';`, TYPE_HELPERS, ...checks].join('\n');
}

const SUBCLASS = `
import { type ResumeStore, TesseronClient, type Transport } from '@tesseron/core';
export class OwnClient extends TesseronClient {
  start = (open: () => Transport) => this.dial('target', open, { reconnect: true });
  protected override resumeStore(key: string): ResumeStore {
    return super.resumeStore(key);
  }
}`;

test.each(Object.keys(released.entries))('%s has every released export', async (entry) => {
  expect(missingFrom(Object.keys(await import(entry)), released.entries[entry].values)).toEqual([]);
});

test('every released type has its members, and each function its options', async () => {
  const programs = Object.entries(released.entries).map(([entry, listed], index) => [
    `entry-${index}.ts`,
    programUsing(entry, listed),
  ]);
  expect(await typeErrorsIn({ ...Object.fromEntries(programs), 'subclass.ts': SUBCLASS })).toBe('');
});

test('that check notices a type or a member that has gone', async () => {
  const members = { TesseronClient: 'app lostMethod' };
  const program = programUsing('@tesseron/core', {
    values: 'TesseronClient',
    types: 'LostType',
    members,
  });
  expect(await typeErrorsIn({ 'lost.ts': program })).toMatch(/LostType.*lostMethod/s);
});

test('every released command, flag and choice is offered', async () => {
  const [{ stdout: help }, { stdout: installHelp }] = await Promise.all([
    runCli(['--help']),
    runCli(['install', '--help']),
  ]);
  const flags = Object.keys(released.settings).join(' ');
  expect(missingFrom(help.match(/[\w-]+/g), `${released.commands} ${flags}`)).toEqual([]);
  expect(missingFrom(installHelp.match(/[\w-]+/g), released.install)).toEqual([]);
  for (const [flag, choices] of Object.entries(released.choices)) {
    expect(missingFrom(new RegExp(`${flag} (\\S+)`).exec(help)[1].split('|'), choices)).toEqual([]);
  }
});

test('every released variable sets what its flag sets', async () => {
  const { SETTINGS, flagOf, variableOf } = await import('../../packages/mcp/src/settings/table.js');
  const variables = Object.keys(SETTINGS).map((name) => [flagOf(name), variableOf(name)]);
  expect(Object.fromEntries(variables)).toMatchObject(released.settings);
});

test('every released route answers', async () => {
  const served = await Served.use();
  const session = await served.openSession();
  for (const route of released.routes) {
    const [method, path] = words(route);
    const sent = method === 'POST' ? { body: INITIALIZE } : { headers: session };
    const response = await served.open({ method, path, ...sent });
    response.destroy();
    expect(response.statusCode, route).toBeLessThan(300);
  }
});

test('every released built-in tool takes its fields, and needs no more', async () => {
  const { tools } = await (await useAgent()).client.listTools();
  for (const [name, { fields, required }] of Object.entries(released.tools)) {
    const { inputSchema } = tools.find((tool) => tool.name === name);
    expect(missingFrom(Object.keys(inputSchema.properties), fields)).toEqual([]);
    expect(words(required)).toEqual(expect.arrayContaining(inputSchema.required ?? []));
  }
});

test('the control reads every released CSS variable', () => {
  const stdin = { contents: "export * from '@tesseron/web/ui'", resolveDir: import.meta.dirname };
  const [{ text }] = buildSync({ stdin, bundle: true, format: 'esm', write: false }).outputFiles;
  expect(missingFrom(text.match(/--tesseron-[\w-]+/g), released.cssVariables)).toEqual([]);
});
