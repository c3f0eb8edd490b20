import type { ReactElement } from 'react';
import { artUrl, requireProduct } from '../store/catalog.js';

const ON_THE_SHELF = ['cactus', 'kettle', 'mug'].map(requireProduct);

export function Hero({ isPaired }: { isPaired: boolean }): ReactElement {
  return (
    <div className="hero">
      <div>
        <h1>Good things for slow mornings</h1>
        <p>
          {isPaired
            ? 'Your agent is here. Try “Add two mugs and everything I need to brew coffee.”'
            : 'Shop by hand, or connect your AI agent and let it fill the cart.'}
        </p>
      </div>
      <div className="shelf">
        {ON_THE_SHELF.map((product) => (
          <img key={product.sku} src={artUrl(product)} alt="" />
        ))}
      </div>
    </div>
  );
}
