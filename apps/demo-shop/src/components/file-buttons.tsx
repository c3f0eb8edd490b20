import { type ChangeEvent, type ReactElement, useRef, useState } from 'react';
import { toOrdersFile } from '../store/order-export.js';
import { readShoppingList } from '../store/shopping-list.js';
import type { Shop } from '../store/use-shop.js';

function download(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: file.name }).click();
  URL.revokeObjectURL(href);
}

export function FileButtons({ shop }: { shop: Shop }): ReactElement {
  const picker = useRef<HTMLInputElement>(null);
  const [problem, setProblem] = useState('');

  async function importList({ target }: ChangeEvent<HTMLInputElement>): Promise<void> {
    const [file] = target.files ?? [];
    // Or the same file, once corrected, could not be chosen again.
    target.value = '';
    if (!file) return;
    try {
      for (const { sku, quantity } of await readShoppingList(file, shop.cart))
        shop.add(sku, quantity);
      setProblem('');
    } catch (error) {
      setProblem(`Nothing was added. ${(error as Error).message}`);
    }
  }

  return (
    <div className="files">
      <div className="row">
        <button
          type="button"
          className="quiet"
          title="A CSV file of products and quantities"
          onClick={() => picker.current?.click()}
        >
          Import a list
        </button>
        {shop.orders.length > 0 && (
          <button
            type="button"
            className="quiet"
            onClick={() => download(toOrdersFile(shop.orders))}
          >
            Export orders
          </button>
        )}
      </div>
      <input ref={picker} type="file" accept=".csv,text/csv" hidden onChange={importList} />
      {problem && <p role="alert">{problem}</p>}
    </div>
  );
}
