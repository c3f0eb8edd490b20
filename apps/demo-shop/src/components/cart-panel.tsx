import type { ReactElement } from 'react';
import { useUrl } from '../router.js';
import { formatItemCount, totalsOf } from '../store/cart.js';
import { formatPrice } from '../store/catalog.js';
import type { Shop } from '../store/use-shop.js';
import { FileButtons } from './file-buttons.js';
import { Icon } from './icon.js';
import { LineList } from './line-list.js';
import { Link } from './link.js';

export function CartPanel({ shop }: { shop: Shop }): ReactElement {
  const { itemCount, totalCents } = totalsOf(shop.cart);
  const isCheckingOut = useUrl().pathname === '/checkout';
  return (
    <section id="cart" className="panel cart" aria-labelledby="cart-title">
      <div className="row">
        <h2 id="cart-title">Cart</h2>
        {itemCount > 0 && (
          <button type="button" className="quiet" onClick={shop.clear}>
            Clear
          </button>
        )}
      </div>
      {itemCount === 0 ? (
        <p className="empty">
          <Icon name="bag" />
          Your cart is empty.
        </p>
      ) : (
        <>
          <LineList lines={shop.cart} onAdd={shop.add} />
          <p className="row total" aria-live="polite" aria-atomic="true">
            <span>
              Total <span className="muted">{formatItemCount(itemCount)}</span>
            </span>{' '}
            <strong>{formatPrice(totalCents)}</strong>
          </p>
          {!isCheckingOut && (
            <Link href="/checkout" className="button">
              Check out
            </Link>
          )}
        </>
      )}
      <FileButtons shop={shop} />
    </section>
  );
}
