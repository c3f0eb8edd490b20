import type { ReactElement } from 'react';
import { Icon } from '../components/icon.js';
import { LineList } from '../components/line-list.js';
import { Link } from '../components/link.js';
import { formatPrice } from '../store/catalog.js';
import { type Order, SHIPPING } from '../store/orders.js';

export function OrderView({ order }: { order: Order }): ReactElement {
  const { name, address, city, speed } = order.delivery;
  const { cents, takes } = SHIPPING[speed];
  return (
    <article className="panel sheet">
      <span className="seal">
        <Icon name="check" />
      </span>
      <h1>Thank you for your order</h1>
      <LineList lines={order.items} />
      <dl className="facts">
        <dt>Order</dt>
        <dd>{order.id}</dd>
        <dt>Going to</dt>
        <dd>{[name, address, city].join(', ')}</dd>
        <dt>Delivery</dt>
        <dd>
          {takes}, {cents ? formatPrice(cents) : 'free'}
        </dd>
        <dt>Total</dt>
        <dd>
          <strong>{formatPrice(order.totalCents)}</strong>
        </dd>
      </dl>
      <Link href="/" className="button">
        Keep shopping
      </Link>
    </article>
  );
}
