import type { Shop } from '../store/use-shop.js';
import { useCartActions } from './use-cart-actions.js';
import { useCatalogActions } from './use-catalog-actions.js';
import { useFileActions } from './use-file-actions.js';
import { useOrderActions } from './use-order-actions.js';

/** What an agent can do on every page. A call renders its component again, so this one is empty. */
export function Actions({ shop }: { shop: Shop }): null {
  useCatalogActions();
  useCartActions(shop);
  useOrderActions(shop);
  useFileActions(shop);
  return null;
}
