import { type TesseronClient, tesseron } from '@tesseron/web';
import { type Context, createContext, type ReactElement, type ReactNode, useContext } from 'react';

type ClientContext = Context<TesseronClient | undefined>;

const CONTEXTS = Symbol.for('tesseron.react.contexts');

/** One for each copy of React, so that a provider reaches the hooks of any copy of this package. */
function sharedContext(): ClientContext {
  const shared = globalThis as { [CONTEXTS]?: WeakMap<object, ClientContext> };
  shared[CONTEXTS] ??= new WeakMap();
  const context =
    shared[CONTEXTS].get(createContext) ?? createContext<TesseronClient | undefined>(undefined);
  shared[CONTEXTS].set(createContext, context);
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
  return given ?? provided ?? tesseron;
}
