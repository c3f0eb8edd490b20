import type { ReactElement } from 'react';
import { navigate, useUrl } from '../router.js';
import { formatItemCount, type Line, totalsOf } from '../store/cart.js';
import { Icon } from './icon.js';
import { Link } from './link.js';

export function Header({ cart }: { cart: Line[] }): ReactElement {
  const query = useUrl().searchParams.get('q');
  const { itemCount } = totalsOf(cart);

  function find(text: string): void {
    // One entry in the history for a search, not one for each letter.
    navigate(text ? `/?${new URLSearchParams({ q: text })}` : '/', { replace: query !== null });
  }

  return (
    <header className="header">
      <Link href="/" className="brand">
        <img src="/logo.svg" alt="" width="26" height="26" />
        Tessera
      </Link>
      <label className="search">
        <Icon name="search" />
        <input
          type="search"
          aria-label="Search products"
          placeholder="Search"
          value={query ?? ''}
          onChange={(event) => find(event.target.value)}
        />
      </label>
      <a href="#cart" className="to-cart" aria-label={`Your ${formatItemCount(itemCount)}`}>
        <Icon name="bag" />
        {itemCount}
      </a>
    </header>
  );
}
