import Papa from 'papaparse';
import { z } from 'zod';
import { type Line, MAX_QUANTITY, quantityOf, withQuantity } from './cart.js';
import { PRODUCTS } from './catalog.js';

const MAX_BYTES = 100_000;

export const ShoppingList = z.file().mime('text/csv').max(MAX_BYTES);

const PRODUCT_HEADINGS = ['sku', 'product', 'item', 'name'];
const QUANTITY_HEADINGS = ['quantity', 'qty', 'count', 'amount'];

/** Without case, accents, spaces or punctuation, so that "Chef's knife" is the Chef’s Knife. */
const keyOf = (text: string): string =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Spreadsheets save as UTF-8, as UTF-16, or in the old encoding of Windows. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (first === 0xfe || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Each row that has any text, with its number in the spreadsheet. */
function rowsOf(text: string): [number: number, cells: string[]][] {
  // Excel's way to name the separator.
  const [hint = '', named] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const delimiter = named ?? /[,;\t|]/.exec(body.replace(/"[^"]*"/g, ''))?.[0] ?? ',';
  const { data, errors } = Papa.parse<string[]>(body, { delimiter, newline: '\n' });
  if (errors[0]) throw Error(`Row ${(errors[0].row ?? 0) + 1} has a quote that is not closed.`);
  const rows = data
    .map((cells, index) => ({ cells, index, start: cells.findIndex((cell) => cell.trim()) }))
    .filter(({ start }) => start >= 0);
  // A table need not start in the first column.
  const first = rows.reduce((least, { start }) => Math.min(least, start), Infinity);
  return rows.map(({ cells, index }) => [index + 1, cells.slice(first)]);
}

function lineOf(row: number, product = '', amount = ''): Line {
  const key = keyOf(product);
  const sku = PRODUCTS.find(({ sku, name }) => sku === key || keyOf(name) === key)?.sku;
  if (!sku) throw Error(`Row ${row} names no product of this shop: "${product.slice(0, 40)}".`);
  const digits = /^(\d+)([.,]0{1,2})?$/.exec(amount.normalize('NFKC').trim() || '1')?.[1];
  if (!digits) throw Error(`Row ${row} needs a whole quantity, not "${amount.slice(0, 40)}".`);
  return { sku, quantity: Number(digits) };
}

/**
 * The lines of a list that has a product's sku or name, and then a quantity, in each row. With
 * headings, the columns may be in any order. Throws unless all of it can go in the cart.
 */
export async function readShoppingList(file: File, cart: Line[]): Promise<Line[]> {
  if (file.size > MAX_BYTES) throw Error(`A list can have up to ${MAX_BYTES / 1000} kB.`);
  const text = decode(new Uint8Array(await file.arrayBuffer()));
  if (text.includes('\0')) throw Error('This is not a CSV file. Save it as one.');
  const rows = rowsOf(text.replace(/\r\n?/g, '\n'));
  const headings = rows[0]?.[1].map(keyOf) ?? [];
  const columnOf = (names: string[]): number | undefined =>
    names.map((name) => headings.indexOf(name)).find((column) => column >= 0);
  const productColumn = columnOf(PRODUCT_HEADINGS);
  const hasHeadings = productColumn !== undefined;
  const quantityColumn = hasHeadings ? columnOf(QUANTITY_HEADINGS) : 1;
  if (quantityColumn === undefined && headings.filter(Boolean).length > 1) {
    throw Error('No column has the heading "quantity".');
  }

  let lines: Line[] = [];
  for (const [row, cells] of rows.slice(hasHeadings ? 1 : 0)) {
    const { sku, quantity } = lineOf(row, cells[productColumn ?? 0], cells[quantityColumn ?? -1]);
    lines = withQuantity(lines, sku, quantityOf(lines, sku) + quantity);
    if (quantityOf(lines, sku) + quantityOf(cart, sku) > MAX_QUANTITY) {
      throw Error(`Row ${row} would put more than ${MAX_QUANTITY} of one product in the cart.`);
    }
  }
  if (!lines.length) throw Error('The list has no products.');
  return lines;
}
