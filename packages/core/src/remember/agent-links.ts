import type { ConnectionPlan } from '../connection/plan.js';
import type { Trust } from '../connection/trust-list.js';
import { TransportClosedError } from '../protocol/errors.js';
import type { AgentWindow, ExchangeResult } from '../protocol/trust.js';
import { isPaired, type Link, type MakeLink } from './link.js';
import { exchangeProofs } from './proof.js';

/** Whatever holds the port can announce any number. */
const MAX_WINDOWS = 50;
/** How long the gateway has to claim the socket that a spare code has opened. */
const CLAIM_MS = 5000;

/** The app's sockets to running agents: one for each window, so that none can cut off another. */
export class AgentLinks {
  constructor(
    private readonly plan: ConnectionPlan,
    private readonly all: Set<Link>,
    private readonly link: MakeLink,
  ) {}

  /** Ends the links that are no longer wanted, and dials each announced window that has none. */
  arrange(windows: AgentWindow[], trusts: Trust[]): void {
    for (const link of this.all) {
      const { connection, state, trustId, window, onChange } = link;
      const isTrusted = !trustId || trusts.some(({ id }) => id === trustId);
      // A link that a code has paired proves nothing on its next socket, so it gets none.
      const mayRedial = connection.prove && windows.some(({ id }) => id === window);
      if (!isTrusted || !(state.agent || mayRedial || onChange)) this.end(link);
    }
    for (const { id, trustId } of windows.slice(0, MAX_WINDOWS)) {
      const trust = trusts.find((each) => each.id === trustId);
      if (trust && !this.#to(id)) this.#join(id, trust);
    }
  }

  /** Opens an ordinary socket for the agent that was given the spare code. */
  admit(window: string | undefined): Promise<ExchangeResult> {
    const existing = window && this.#to(window);
    if (existing && isPaired(existing)) {
      return Promise.resolve({ sessionId: existing.state.welcome?.sessionId });
    }
    const link = this.link({ store: undefined, reconnect: false });
    this.all.add(link);
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.end(link), CLAIM_MS);
      link.onChange = () => {
        const { status, claimCode: code } = link.state;
        if (status === 'connecting') return;
        resolve({ code });
        if (code) return;
        clearTimeout(timer);
        link.onChange = undefined;
      };
      link.connection.dialNow();
    });
  }

  end(link: Link): void {
    this.all.delete(link);
    link.connection.end(new TransportClosedError());
  }

  #to(window: string): Link | undefined {
    return [...this.all].find((link) => link.window === window);
  }

  #join(window: string, trust: Trust): void {
    const { app, place } = this.plan;
    const link = this.link({
      store: undefined,
      reconnect: true,
      prove: async (peer) => ({
        trust: { proof: await exchangeProofs(peer, app, trust), window, ...place?.() },
      }),
    });
    this.all.add(Object.assign(link, { window, trustId: trust.id }));
    link.connection.dialNow();
  }
}
