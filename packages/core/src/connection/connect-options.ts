import type { ResumeStore } from './resume-store.js';
import type { RememberStore } from './trust-list.js';

export type UserTokenSource = () => Promise<string | null | undefined> | string | null | undefined;

export interface ConnectOptions {
  /** Keep trying until the first welcome, and dial again after a drop. It needs a URL. */
  reconnect?: boolean;
  /** Where the pairing's credentials are kept, or `false` for a new claim code each time. */
  resume?: boolean | ResumeStore;
  /**
   * After a claim, app and agent find each other again with no code. It needs a URL. Unless it is
   * `false`, a page also connects to the agents that the person has chosen to stay connected to.
   */
  remember?: boolean | RememberStore | undefined;
  /**
   * For a hosted gateway: gives the signed-in user's JWT, or nothing for a visitor. The user's agents
   * then reach this app on any device. It is called for each socket, and when a token expires.
   */
  userToken?: UserTokenSource | undefined;
  /** Gives up on connecting. After the first welcome it has no effect. */
  signal?: AbortSignal;
}
