import { ConnectButton, useConnection } from '@tesseron/react';
import type { ReactElement } from 'react';
import { Actions } from './agent/actions.js';
import { CartPanel } from './components/cart-panel.js';
import { Header } from './components/header.js';
import { useShop } from './store/use-shop.js';
import { CurrentView } from './views/current-view.js';

export function App(): ReactElement {
  const shop = useShop();
  const { agent } = useConnection({ url: import.meta.env.GATEWAY_URL, remember: true });

  return (
    <>
      <Actions shop={shop} />
      <Header cart={shop.cart} />
      <div className="layout">
        <aside className="side">
          <ConnectButton className="connect" />
          <CartPanel shop={shop} />
        </aside>
        <main>
          <CurrentView shop={shop} isPaired={!!agent} />
        </main>
      </div>
      <footer>A demo of Tesseron. Nothing here is charged or delivered.</footer>
    </>
  );
}
