import {
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { ConfigError, type ConfigFormat, type FieldValue } from './config-format.js';
import {
  appendMember,
  endingLine,
  indentAt,
  type Located,
  lineEndOf,
  type Range,
  replaceValue,
  spell,
  splice,
  startsLine,
} from './text-edits.js';

const rangeOf = ({ offset, length }: Node): Range => [offset, offset + length];

function parse(text: string): Node | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return root;
  const fault = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
  throw new ConfigError(text, first.offset, `this is not valid JSON (${fault.toLowerCase()})`);
}

/** Of two members with one name the last counts, as it does for the client. */
function membersOf(text: string, node: Node, label: string): Map<string, Node> {
  if (node.type !== 'object') throw new ConfigError(text, node.offset, `${label} is not an object`);
  const pairs = (node.children ?? []).map(({ children }) => children as [Node, Node]);
  return new Map(pairs.map(([key, value]) => [key.value, value]));
}

/** The deepest object on a path, with its members and the keys that are still missing. */
function descend(
  text: string,
  root: Node,
  path: string[],
): { node: Node; members: Map<string, Node>; missing: string[] } {
  let node = root;
  let members = membersOf(text, root, 'the file');
  for (const [index, key] of path.entries()) {
    const next = members.get(key);
    if (!next) return { node, members, missing: path.slice(index) };
    node = next;
    members = membersOf(text, next, JSON.stringify(key));
  }
  return { node, members, missing: [] };
}

function locate(node: Node): Located {
  const items = node.type === 'array' ? node.children?.map(locate) : undefined;
  return { range: rangeOf(node), value: node.value, items };
}

/** `"a": { "b": value }` for the keys a and b. `newLine` starts a line at the member's depth. */
function spellMember(keys: string[], value: FieldValue, newLine: string, unit: string): string {
  const [key = '', ...inner] = keys;
  if (!inner.length) return `${spell(key)}: ${spell(value)}`;
  const deeper = newLine + unit;
  return `${spell(key)}: {${deeper}${spellMember(inner, value, deeper, unit)}${newLine}}`;
}

function addMember(
  text: string,
  root: Node,
  node: Node,
  keys: string[],
  value: FieldValue,
): string {
  const first = root.children?.[0];
  const unit = (first && indentAt(text, first.offset)) || '  ';
  const close = rangeOf(node)[1] - 1;
  const last = node.children?.at(-1);
  if (last) {
    const member = startsLine(text, last.offset)
      ? spellMember(keys, value, lineEndOf(text) + indentAt(text, last.offset), unit)
      : spellMember(keys, value, ' ', '');
    return appendMember(text, rangeOf(last), close, member);
  }
  const newLine = lineEndOf(text) + indentAt(text, node.offset);
  const member = spellMember(keys, value, newLine + unit, unit);
  const afterComments = text.slice(0, close).trimEnd().length;
  return splice(text, [afterComments, close], newLine + unit + member + newLine);
}

/** JSON, with the comments and trailing commas that several clients allow. */
export const json: ConfigFormat = {
  servers(text, path) {
    const root = parse(text);
    const found = root && descend(text, root, path);
    if (!found || found.missing.length) return new Map();
    return new Map(
      Array.from(found.members, ([name, node]) => {
        const fields = node.type === 'object' ? Object.entries(getNodeValue(node)) : [];
        return [name, { offset: node.offset, fields: new Map(fields) }];
      }),
    );
  },

  withField(text, path, name, value) {
    const root = parse(text);
    if (!root) return json.withField(`${endingLine(text)}{}${lineEndOf(text)}`, path, name, value);
    const { node, members, missing } = descend(text, root, path);
    const old = missing.length ? undefined : members.get(name);
    if (old) return replaceValue(text, locate(old), value);
    return addMember(text, root, node, [...missing, name], value);
  },
};
