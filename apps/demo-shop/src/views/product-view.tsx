import type { ReactElement } from 'react';
import { useProductPageAction } from '../agent/use-product-page-action.js';
import { Art } from '../components/art.js';
import { Icon } from '../components/icon.js';
import { Link } from '../components/link.js';
import { ProductGrid } from '../components/product-grid.js';
import { MAX_QUANTITY, quantityOf } from '../store/cart.js';
import { formatPrice, PRODUCTS, type Product } from '../store/catalog.js';
import type { Shop } from '../store/use-shop.js';

export function ProductView({ product, shop }: { product: Product; shop: Shop }): ReactElement {
  useProductPageAction(product);

  const { sku, category } = product;
  const held = quantityOf(shop.cart, sku);
  const related = PRODUCTS.filter((other) => other.category === category && other !== product);
  return (
    <>
      <Link href="/" className="back">
        <Icon name="back" /> All products
      </Link>
      <article className="product">
        <Art product={product} />
        <div>
          <p className="eyebrow">{category}</p>
          <h1>{product.name}</h1>
          <p className="price">{formatPrice(product.priceCents)}</p>
          <p className="muted">{product.blurb}</p>
          <button
            type="button"
            className="button"
            disabled={held >= MAX_QUANTITY}
            onClick={() => shop.add(sku, 1)}
          >
            Add to cart
          </button>
          <dl className="facts">
            <dt>Material</dt>
            <dd>{product.material}</dd>
            <dt>Size</dt>
            <dd>{product.size}</dd>
            <dt>In your cart</dt>
            <dd>{held || 'None yet'}</dd>
          </dl>
        </div>
      </article>
      <h2>Goes well with</h2>
      <ProductGrid products={related.slice(0, 4)} shop={shop} />
    </>
  );
}
