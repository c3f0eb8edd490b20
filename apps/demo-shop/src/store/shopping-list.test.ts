import { expect, test } from 'vitest';
import { toOrdersFile } from './order-export.js';
import { readShoppingList } from './shopping-list.js';

const LINES = [
  { sku: 'mug', quantity: 2 },
  { sku: 'knife', quantity: 1 },
];
const read = (data, cart = []) => readShoppingList(new File([data], 'list.csv'), cart);

test.each([
  ['plain', 'mug,2\nknife'],
  [
    'with headings in any order',
    '\ufeffNote,Qty,Product\r\n"a, b",2,Stoneware Mug\r\n\r\n,1,chef\'s knife\r\n',
  ],
  ['from a German Excel', 'sep=;\r\nsku;quantity\r\nmug;2,0\r\nknife;1,0'],
  ['from an old Mac, starting in column B', ',mug,1\r,knife,1\r,MUG,1'],
  ['in UTF-16', Buffer.from('\ufeffmug\t2\r\nknife\t1', 'utf16le')],
  ['in Windows-1252', Buffer.from('mug,2,caf\xe9\r\nChef\x92s Knife,1', 'latin1')],
  ['as the shop exports it', toOrdersFile([{ id: 'A1', items: LINES }])],
])('reads a list %s', async (_, data) => {
  expect(await read(data)).toEqual(LINES);
});

test.each([
  ['mug,1\n\nsofa,1', 'Row 3 names no product'],
  ['mug,1.5', 'Row 1 needs a whole quantity'],
  ['mug;1.000', 'Row 1 needs a whole quantity'],
  ['mug,-1', 'Row 1 needs a whole quantity'],
  ['vase,2', 'more than 99'],
  ['sku,Anzahl\nmug,2', 'No column has the heading "quantity"'],
  ['mug,1\n"knife,1', 'Row 2 has a quote'],
  ['PK\x03\x04\0\0', 'not a CSV file'],
  ['sku,quantity', 'no products'],
])('refuses %j', async (data, message) => {
  await expect(read(data, [{ sku: 'vase', quantity: 98 }])).rejects.toThrow(message);
});
