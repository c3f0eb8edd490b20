import { ConnectButton, useConnection } from '@tesseron/react';
import { createElement as h } from 'react';
import { createRoot } from 'react-dom/client';

function App({ url }) {
  useConnection({ url });
  return h(ConnectButton, { remember: true });
}

/** An app whose hook connects, and whose control asks to remember. Returns its root. */
window.renderConnectionApp = (url) => {
  const root = createRoot(document.querySelector('#slot'));
  root.render(h(App, { url }));
  return root;
};
