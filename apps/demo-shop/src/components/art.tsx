import type { CSSProperties, ReactElement } from 'react';
import { artUrl, type Product } from '../store/catalog.js';

/** The product's name is always beside it, so the picture has no text of its own. */
export function Art({ product }: { product: Product }): ReactElement {
  const style = { '--tint': product.tint } as CSSProperties;
  return (
    <span className="art" style={style}>
      <img src={artUrl(product)} alt="" width="120" height="120" />
    </span>
  );
}
