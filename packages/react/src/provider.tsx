import { sharedAcrossCopies } from '@tesseron/core/internal';
import { type TesseronClient, tesseron } from '@tesseron/web';
import { type Context, createContext, type ReactElement, type ReactNode, useContext } from 'react';

/** One for each copy of React, so that a provider reaches the hooks of any copy of this package. */
function sharedContext(): Context<TesseronClient> {
  const contexts = sharedAcrossCopies(
    'react',
    () => new WeakMap<object, Context<TesseronClient>>(),
  );
  const context = contexts.get(createContext) ?? createContext<TesseronClient>(tesseron);
  contexts.set(createContext, context);
  return context;
}

const ClientContext = /* @__PURE__ */ sharedContext();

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
