import { useAction } from '@tesseron/react';
import type { Product } from '../store/catalog.js';

/** Only the product page calls this, so the agent has the tool only while that page is open. */
export function useProductPageAction({ tint: _tint, ...details }: Product): void {
  useAction('productDetails', {
    description: 'Describe the product whose page is open.',
    annotations: { readOnly: true },
    handler: () => details,
  });
}
