import Papa from 'papaparse';
import { requireProduct } from './catalog.js';
import type { Order } from './orders.js';

/** Without it, Excel misreads UTF-8. */
const BYTE_ORDER_MARK = '\ufeff';

/** A row for each line of each order. It can be imported again as a shopping list. */
export function toOrdersFile(orders: Order[]): File {
  const rows = orders.flatMap(({ id, items }) =>
    items.map(({ sku, quantity }) => {
      const { name, priceCents } = requireProduct(sku);
      return { order: id, sku, product: name, quantity, price: (priceCents / 100).toFixed(2) };
    }),
  );
  return new File([BYTE_ORDER_MARK, Papa.unparse(rows)], 'orders.csv', { type: 'text/csv' });
}
