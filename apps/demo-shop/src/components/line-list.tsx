import type { ReactElement } from 'react';
import { type Line, MAX_QUANTITY } from '../store/cart.js';
import { formatPrice, requireProduct } from '../store/catalog.js';
import { Art } from './art.js';
import { Icon } from './icon.js';
import { Link } from './link.js';

interface LineListProps {
  lines: Line[];
  /** Without it, the quantities cannot be changed. */
  onAdd?: (sku: string, quantity: number) => void;
}

export function LineList({ lines, onAdd }: LineListProps): ReactElement {
  return (
    <ul className="lines">
      {lines.map(({ sku, quantity }) => {
        const product = requireProduct(sku);
        const { name } = product;
        return (
          <li key={sku}>
            <Art product={product} />
            <Link href={`/products/${sku}`}>{name}</Link>
            {onAdd ? (
              <span className="stepper">
                <button
                  type="button"
                  aria-label={`One fewer ${name}`}
                  onClick={() => onAdd(sku, -1)}
                >
                  <Icon name="minus" />
                </button>
                {quantity}
                <button
                  type="button"
                  aria-label={`One more ${name}`}
                  disabled={quantity >= MAX_QUANTITY}
                  onClick={() => onAdd(sku, 1)}
                >
                  <Icon name="plus" />
                </button>
              </span>
            ) : (
              <span className="muted">Quantity {quantity}</span>
            )}
            <span className="price">{formatPrice(quantity * product.priceCents)}</span>
          </li>
        );
      })}
    </ul>
  );
}
