import { type AST, ParseError, parseTOML } from 'toml-eslint-parser';
import { ConfigError, type ConfigFormat, type ServerEntry } from './config-format.js';
import {
  appendMember,
  endingLine,
  indentAt,
  insert,
  type Located,
  lineEndOf,
  replaceValue,
  spell,
  splice,
} from './text-edits.js';

type Path = (string | number)[];

/** A table or a value, with its whole path. TOML has three ways to spell the same nesting. */
interface Definition {
  path: Path;
  node: AST.TOMLTable | AST.TOMLKeyValue;
}

const startsWith = (path: Path, prefix: Path): boolean =>
  prefix.every((key, index) => path[index] === key);

const isAt = (path: Path, other: Path): boolean =>
  path.length === other.length && startsWith(path, other);

function definitionsIn(nodes: Definition['node'][], base: Path): Definition[] {
  return nodes.flatMap((node) => {
    if (node.type === 'TOMLTable') {
      return [{ path: node.resolvedKey, node }, ...definitionsIn(node.body, node.resolvedKey)];
    }
    const keys = node.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value));
    const path = [...base, ...keys];
    const inner = node.value.type === 'TOMLInlineTable' ? node.value.body : [];
    return [{ path, node }, ...definitionsIn(inner, path)];
  });
}

/** Every definition. Throws if one of the keys on `tablePath` holds anything but a table. */
function parse(text: string, tablePath: Path): Definition[] {
  let definitions: Definition[];
  try {
    definitions = definitionsIn(parseTOML(text, { tomlVersion: '1.1' }).body[0].body, []);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    // A line that stops short is noticed only at whatever comes next.
    const stopsShort = /^(Unspecified values|The key, equals sign)/.test(error.message);
    const offset = stopsShort ? text.slice(0, error.index).trimEnd().length : error.index;
    throw new ConfigError(text, offset, `this is not valid TOML (${error.message})`);
  }
  for (const { path, node } of definitions) {
    const keys = path.filter((key) => typeof key === 'string');
    const isTable =
      node.type === 'TOMLTable' ? node.kind === 'standard' : node.value.type === 'TOMLInlineTable';
    if (!isTable && startsWith(tablePath, keys)) {
      throw new ConfigError(text, node.range[0], `${keys.join('.')} is not a table`);
    }
  }
  return definitions;
}

function locate(node: AST.TOMLContentNode): Located {
  const { range } = node;
  if (node.type !== 'TOMLArray') return { range, value: 'value' in node ? node.value : {} };
  const items = node.elements.map(locate);
  return { range, value: items.map((item) => item.value), items };
}

function addLineAfter(text: string, { range: [start, end] }: AST.TOMLNode, line: string): string {
  const lineEnd = end + text.slice(end).search(/[\r\n]|$/);
  return insert(text, lineEnd, lineEndOf(text) + indentAt(text, start) + line);
}

function addToInlineTable(text: string, table: AST.TOMLInlineTable, member: string): string {
  const [start, end] = table.range;
  const last = table.body.at(-1);
  if (last) return appendMember(text, last.range, end - 1, member);
  return splice(text, [start, start + 1], `{ ${member} `);
}

export const toml: ConfigFormat = {
  servers(text, serversPath) {
    const servers = new Map<string, ServerEntry>();
    for (const { path, node } of parse(text, serversPath)) {
      const [name, field, ...deeper] = path.slice(serversPath.length).map(String);
      if (!startsWith(path, serversPath) || name === undefined) continue;
      const entry = servers.get(name) ?? { offset: node.range[0], fields: new Map() };
      servers.set(name, entry);
      if (field !== undefined && !deeper.length && node.type === 'TOMLKeyValue') {
        entry.fields.set(field, locate(node.value).value);
      }
    }
    return servers;
  },

  withField(text, entryPath, name, value) {
    const definitions = parse(text, entryPath);
    const fieldPath = [...entryPath, name];
    const assignment = (depth: number): string =>
      `${fieldPath.slice(depth).join('.')} = ${spell(value)}`;

    const old = definitions.find(({ path }) => isAt(path, fieldPath))?.node;
    if (old?.type === 'TOMLKeyValue') return replaceValue(text, locate(old.value), value);

    const holder = definitions.findLast(({ path }) => startsWith(entryPath, path));
    if (holder?.node.type === 'TOMLKeyValue' && holder.node.value.type === 'TOMLInlineTable') {
      return addToInlineTable(text, holder.node.value, assignment(holder.path.length));
    }
    // A table's own header, or its last dotted key. Tables below it, such as `env`, do not count.
    for (const { path, node } of definitions.toReversed()) {
      const isHeader = node.type === 'TOMLTable';
      const depth = path.length - (isHeader ? 0 : node.key.keys.length);
      if (startsWith(path, entryPath) && depth <= entryPath.length) {
        return addLineAfter(text, node, assignment(depth));
      }
    }
    const lines = [`[${entryPath.join('.')}]`, assignment(entryPath.length), ''];
    if (text.trim()) lines.unshift('');
    return endingLine(text) + lines.join(lineEndOf(text));
  },
};
