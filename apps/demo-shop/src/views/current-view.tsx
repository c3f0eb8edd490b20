import type { ReactElement } from 'react';
import { Notice } from '../components/notice.js';
import { useUrl } from '../router.js';
import { findProduct } from '../store/catalog.js';
import type { Shop } from '../store/use-shop.js';
import { CatalogView } from './catalog-view.js';
import { CheckoutView } from './checkout-view.js';
import { OrderView } from './order-view.js';
import { ProductView } from './product-view.js';

export function CurrentView({ shop, isPaired }: { shop: Shop; isPaired: boolean }): ReactElement {
  const [, section, id = ''] = useUrl().pathname.split('/');
  if (!section) return <CatalogView shop={shop} isPaired={isPaired} />;
  if (section === 'checkout') return <CheckoutView shop={shop} />;

  const product = section === 'products' && findProduct(id);
  if (product) return <ProductView product={product} shop={shop} />;

  const order = section === 'orders' && shop.orders.find((candidate) => candidate.id === id);
  if (order) return <OrderView order={order} />;

  return <Notice title="Page not found">There is no product or order at this address.</Notice>;
}
