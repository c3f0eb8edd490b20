import { ConnectButton } from '@tesseron/react';
import { StrictMode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';

export function open(client, url, page) {
  const root = createRoot(page);
  const render = (token) =>
    root.render(
      <StrictMode>
        <ConnectButton client={client} url={url} userToken={() => token} launcher />
      </StrictMode>,
    );
  return { render: (token) => flushSync(() => render(token)), close: () => root.unmount() };
}
