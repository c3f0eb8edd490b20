import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { json } from './json-config.js';
import { CLI, NODE, sandbox } from './sandbox.test.support.js';

const lines = (...parts) => parts.join('\n');
const entry = (indent, unit) =>
  ['"tesseron": {', `${unit}"command": "${NODE}",`, `${unit}"args": ["${CLI}"]`, '}']
    .map((line) => indent + line)
    .join('\n');
const FRESH = lines('{', '  "mcpServers": {', entry('    ', '  '), '  }', '}');

test.each([
  ['nothing', '', `${FRESH}\n`],
  ['only a comment', '// mine', `// mine\n${FRESH}\n`],
  ['an empty object', '{}', FRESH],
  [
    'tabs, and a comment after the last entry',
    lines('{', '\t"mcpServers": {', '\t\t"a": {  } // one, two', '\t}', '}'),
    lines('{', '\t"mcpServers": {', '\t\t"a": {  }, // one, two', entry('\t\t', '\t'), '\t}', '}'),
  ],
  [
    'trailing commas',
    lines('{', '    "mcpServers": {', '        "a": {},', '    },', '}'),
    lines(
      '{',
      '    "mcpServers": {',
      '        "a": {},',
      `${entry('        ', '    ')},`,
      '    },',
      '}',
    ),
  ],
  [
    'one line, and a number too long for a double',
    '{"id":12345678901234567890}',
    `{"id":12345678901234567890, "mcpServers": { "tesseron": { "command": "${NODE}", "args": ["${CLI}"] } }}`,
  ],
])('a file with %s gains only the entry', async (_, before, after) => {
  expect((await sandbox().edit('cursor', before)).text).toBe(after);
});

test('comments among the args stay where they are', async () => {
  const config = (command, ...args) =>
    lines(`{"mcpServers": {"tesseron": {"command": "${command}", "args": [`, ...args, ']}}}');
  const before = config('node', '  "/old/tesseron-mcp.cjs", // moved', '  "--bare-names" // mine');
  expect((await sandbox().edit('cursor', before, '--', '--port', '1')).text).toBe(
    config(NODE, `  "${CLI}", // moved`, '  "--bare-names", // mine', '  "--port",', '  "1"'),
  );
});

test('of two keys with one name, the one that the client reads is changed', async () => {
  const { text } = await sandbox().edit('cursor', '{"mcpServers":{},"mcpServers":{"a":{}}}');
  expect(Object.keys(JSON.parse(text).mcpServers)).toEqual(['a', 'tesseron']);
});

test.each([
  ['{\n"a": 1\n"b": 2}', 'line 3: this is not valid JSON (comma expected)'],
  ['{\r\n"a": "C:\\Users"}', 'line 2: this is not valid JSON (invalid escape character)'],
  ['\n[]', 'line 2: the file is not an object'],
  ['{\n"mcpServers": []}', 'line 2: "mcpServers" is not an object'],
  ['{"mcpServers": {\n\n"tesseron": null}}', 'line 3: "tesseron" is not an object'],
])('%j is left untouched', async (before, message) => {
  const { code, text, stderr } = await sandbox().edit('cursor', before);
  expect([code, text]).toEqual([1, before]);
  expect(stderr).toContain(message);
});

test('in any layout, an edit sets its field and keeps all else, comments included', () => {
  const words = fc.array(fc.string(), { maxLength: 4 });
  const someOf = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });
  const configs = someOf({
    s: someOf({ t: someOf({ args: words, z: words }), z: words }),
    z: words,
  });
  const gaps = fc.infiniteStream(fc.constantFrom('', ' ', '\n  ', '/* a, ] */', '// b, }\r\n'));
  const comments = (text) => text.match(/\/\* a, \] \*\/|\/\/ b, \}/g)?.length;
  fc.assert(
    fc.property(configs, gaps, fc.boolean(), words, (config, gap, hasTrailingCommas, args) => {
      const tokens = JSON.stringify(config).match(/"(?:[^"\\]|\\.)*"|./g);
      const spaced = tokens.map((token, at) => {
        const trails = hasTrailingCommas && /^[\]}]/.test(token) && !/^[[{]/.test(tokens[at - 1]);
        return (trails ? ',' : '') + gap.next().value + token;
      });
      const before = spaced.join('');
      const after = json.withField(before, ['s', 't'], 'args', ['cli', ...args]);
      const errors = [];
      const t = { ...config.s?.t, args: ['cli', ...args] };
      expect(parse(after, errors, { allowTrailingComma: true })).toEqual({
        ...config,
        s: { ...config.s, t },
      });
      expect([errors, comments(after)]).toEqual([[], comments(before)]);
    }),
    { seed: 7475, numRuns: 1000 },
  );
});
