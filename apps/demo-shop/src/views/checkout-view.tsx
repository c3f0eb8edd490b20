import { type ReactElement, type SubmitEvent, useState } from 'react';
import { Icon } from '../components/icon.js';
import { Link } from '../components/link.js';
import { Notice } from '../components/notice.js';
import { navigate } from '../router.js';
import { formatPrice } from '../store/catalog.js';
import { Delivery, SHIPPING, submitOrder, totalToPay } from '../store/orders.js';
import type { Shop } from '../store/use-shop.js';

const FIELDS = [
  { name: 'name', label: 'Name', autoComplete: 'name' },
  { name: 'address', label: 'Address', autoComplete: 'street-address' },
  { name: 'city', label: 'City', autoComplete: 'address-level2' },
];

const SPEEDS = Object.keys(SHIPPING) as Delivery['speed'][];

export function CheckoutView({ shop }: { shop: Shop }): ReactElement {
  const [speed, setSpeed] = useState<Delivery['speed']>('standard');
  const [step, setStep] = useState<string>();

  async function submit(event: SubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const delivery = Delivery.parse(Object.fromEntries(new FormData(event.currentTarget)));
    const order = await submitOrder(shop.cart, delivery, {
      onProgress: ({ message }) => setStep(message),
    });
    shop.record(order);
    navigate(`/orders/${order.id}`);
  }

  if (!shop.cart.length) {
    return <Notice title="Nothing to check out">Add something to your cart first.</Notice>;
  }
  return (
    <form className="panel sheet" onSubmit={submit}>
      <Link href="/" className="back">
        <Icon name="back" /> Keep shopping
      </Link>
      <h1>Checkout</h1>
      {FIELDS.map(({ label, ...field }) => (
        <label key={label} className="field">
          {label}
          <input {...field} required pattern=".*\S.*" title="Spaces alone are not enough." />
        </label>
      ))}
      <fieldset className="speeds">
        <legend>Delivery</legend>
        {SPEEDS.map((option) => (
          <label key={option}>
            <input
              type="radio"
              name="speed"
              value={option}
              checked={option === speed}
              onChange={() => setSpeed(option)}
            />
            <span>
              <b>{option}</b> <span className="muted">{SHIPPING[option].takes}</span>
            </span>
            {SHIPPING[option].cents ? formatPrice(SHIPPING[option].cents) : 'Free'}
          </label>
        ))}
      </fieldset>
      <button type="submit" className="button" disabled={!!step} aria-live="polite">
        {step ? `${step}…` : `Place order for ${formatPrice(totalToPay(shop.cart, speed))}`}
      </button>
    </form>
  );
}
