import type { AgentIdentity, WelcomeResult } from './wire.js';

// The messages by which a remembered app and its agent find each other. See docs/protocol.md.

/** For one app in one browser profile or state folder. */
export const MAX_TRUSTS = 50;

export interface RememberResult {
  id: string;
  secret: string;
  forgetToken: string;
  agent: AgentIdentity;
  /** The running agent that this socket is paired with. */
  window: string;
}

export interface ForgottenTrust {
  id: string;
  forgetToken: string;
}

export interface AgentWindow {
  id: string;
  trustId: string;
}

/** Which of an app's agents are running. Nothing proves it, so it only says where to try. */
export interface AgentPresence {
  windows: AgentWindow[];
  forgotten: ForgottenTrust[];
}

export interface WatchResult extends Omit<WelcomeResult, 'sessionId'> {
  /** The start of the spare code. The app adds the rest. */
  prefix: string;
  presence: AgentPresence;
}

export interface ExchangeParams {
  suffix: string;
  window?: string | undefined;
}

/** An ordinary claim code, or the session that this agent has already. */
export interface ExchangeResult {
  code?: string | undefined;
  sessionId?: string | undefined;
}

export interface ChallengeResult {
  nonce: string;
  proof: string;
}

export interface ProofParts {
  role: 'app' | 'gateway';
  trustId: string;
  appNonce: string;
  gatewayNonce: string;
}

/** What each side signs with HMAC-SHA-256. Both nonces are in it, so no proof is good twice. */
export const proofText = ({ role, trustId, appNonce, gatewayNonce }: ProofParts): string =>
  JSON.stringify(['tesseron-trust/1', role, trustId, appNonce, gatewayNonce]);
