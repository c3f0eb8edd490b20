import { PRODUCTS, type Product } from '../../apps/demo-shop/src/store/catalog.js';

export interface Task {
  title: string;
  products: Product[];
  /** Reads each product's size off its own page, and checks out. */
  orders: boolean;
}

export const DELIVERY = { name: 'Front desk', address: '1 Test Street', city: 'Testville' };

const productsWith = (skus: string): Product[] =>
  PRODUCTS.filter(({ sku }) => skus.split(' ').includes(sku));

export const TASKS: Task[] = [
  {
    title: 'Add three products by name, and report the total',
    products: productsWith('mug teapot skillet'),
    orders: false,
  },
  {
    title: 'Order ten products by name, and report the size on the page of each, and the total',
    products: productsWith('mug kettle teapot skillet board apron lamp candle cactus lantern'),
    orders: true,
  },
];

/** Ends the run unless the results hold all that the model is to report. */
export function checkReport({ products, orders }: Task, report: string): void {
  const cents = products.reduce((total, { priceCents }) => total + priceCents, 0);
  const missing = [
    ![`"totalCents":${cents}`, `$${cents / 100}.00`].some((total) => report.includes(total)) &&
      'the total',
    orders && !/"ordered":true|Thank you for your order/.test(report) && 'the order',
    ...products.map(({ size }) => orders && !report.includes(size) && size),
  ].find(Boolean);
  if (missing) throw new Error(`The results lack ${missing}:\n${report}`);
}
