import { type TesseronClient, tesseron } from '@tesseron/web';
import { createContext, type ReactElement, type ReactNode, useContext } from 'react';

const ClientContext = /* @__PURE__ */ createContext<TesseronClient>(tesseron);

export interface TesseronProviderProps {
  client: TesseronClient;
  children?: ReactNode;
}

/**
 * Gives the hooks below it a client other than the ready one.
 *
 * @example
 * <TesseronProvider client={client}><App /></TesseronProvider>
 */
export function TesseronProvider({ client, children }: TesseronProviderProps): ReactElement {
  return <ClientContext.Provider value={client}>{children}</ClientContext.Provider>;
}

export function useClient(given: TesseronClient | undefined): TesseronClient {
  const provided = useContext(ClientContext);
  return given ?? provided;
}
