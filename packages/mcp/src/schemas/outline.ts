import { isRecord, type JsonSchema } from '@tesseron/core/internal';
import { clip } from '../helpers/clip.js';
import { unfold } from './references.js';

const MAX_DEPTH = 5;
const MAX_FIELDS = 40;
const MAX_BRANCHES = 20;
const MAX_LENGTH = 400;

const shown = (name: string): string => (/^\w+$/.test(name) ? name : JSON.stringify(name));

/**
 * The fields of a value, in few words: enough to write a path into it. Empty if it has none.
 *
 * @example
 * outlineOf(schema); // '{products:[{sku,name}],total}'
 */
export function outlineOf(root: JsonSchema): string {
  let fieldsLeft = MAX_FIELDS;

  function outline(schemas: unknown[], depth: number): string {
    if (depth === MAX_DEPTH) return '';
    const branches = unfold(root, schemas, MAX_BRANCHES);
    const objects = branches.map(({ properties }) => properties).filter(isRecord);
    const names = [...new Set(objects.flatMap(Object.keys))];
    if (!names.length) {
      if (!branches.some(({ type }) => [type].flat().includes('array'))) return '';
      return `[${outline(
        branches.map(({ items }) => items),
        depth + 1,
      )}]`;
    }
    // Taken before going deeper, so that the outer fields are the last to be left out.
    const listed = names.slice(0, fieldsLeft);
    fieldsLeft -= listed.length;
    const fields = listed.map((name) => {
      const inner = outline(
        objects.map((properties) => properties[name]),
        depth + 1,
      );
      return inner ? `${shown(name)}:${inner}` : shown(name);
    });
    if (listed.length < names.length) fields.push('…');
    return `{${fields.join(',')}}`;
  }

  return clip(outline([root], 0), MAX_LENGTH);
}
