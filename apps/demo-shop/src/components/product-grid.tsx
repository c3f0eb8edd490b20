import type { ReactElement } from 'react';
import { MAX_QUANTITY, quantityOf } from '../store/cart.js';
import { formatPrice, type Product } from '../store/catalog.js';
import type { Shop } from '../store/use-shop.js';
import { Art } from './art.js';
import { Icon } from './icon.js';
import { Link } from './link.js';

export function ProductGrid({ products, shop }: { products: Product[]; shop: Shop }): ReactElement {
  return (
    <ul className="products">
      {products.map((product) => {
        const { sku, name, priceCents } = product;
        const held = quantityOf(shop.cart, sku);
        return (
          <li key={sku}>
            <Link href={`/products/${sku}`}>
              <Art product={product} />
              {name}
            </Link>
            <span className="muted">{formatPrice(priceCents)}</span>
            {held > 0 && <span className="held">{held} in cart</span>}
            <button
              type="button"
              aria-label={`Add ${name} to cart`}
              disabled={held >= MAX_QUANTITY}
              onClick={() => shop.add(sku, 1)}
            >
              <Icon name="plus" />
            </button>
          </li>
        );
      })}
    </ul>
  );
}
