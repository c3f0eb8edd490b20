import { ConnectButton, useConnection } from '@tesseron/react';
import type { ReactElement } from 'react';
import { Actions } from './agent/actions.js';
import { CartPanel } from './components/cart-panel.js';
import { Header } from './components/header.js';
import { useShop } from './store/use-shop.js';
import { CurrentView } from './views/current-view.js';

const GATEWAY_URL = import.meta.env.GATEWAY_URL;
/** The control dials a hosted gateway by itself, and only for those who use an agent. */
const IS_HOSTED = GATEWAY_URL.endsWith('/apps');

export function App(): ReactElement {
  const shop = useShop();
  const { agent } = useConnection({ url: GATEWAY_URL, remember: true, enabled: !IS_HOSTED });

  return (
    <>
      <Actions shop={shop} />
      <Header cart={shop.cart} />
      <div className="layout">
        <aside className="side">
          <ConnectButton className="connect" url={GATEWAY_URL} />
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
