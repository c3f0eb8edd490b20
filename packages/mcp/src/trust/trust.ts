import { createHmac } from 'node:crypto';
import type { AgentIdentity } from '@tesseron/core';
import { type ProofParts, proofText } from '@tesseron/core/internal';
import type { Hello } from '../protocol/app-sockets.js';

/** What lets one app and one agent program find each other again. It never changes. */
export interface Trust {
  id: string;
  /** It crosses the socket once, when it is made. */
  secret: string;
  /** Shown by the side that has forgotten, so that nobody else can end the trust. */
  forgetToken: string;
  appId: string;
  origin: string;
  /** The client's name and, over HTTP, a digest of its token. */
  program: string;
  agent: AgentIdentity;
  /** Only a gateway on this port proves itself, so none can be asked on another's behalf. */
  port: number;
  createdAt: number;
}

/** What was last seen of the app. It holds no argument and no result. */
export interface LastSeen extends Hello {
  /** The page, without its query. */
  address?: string | undefined;
  usedAt: number;
}

/** Shared by every gateway of one user. A record that cannot be read counts as absent. */
export interface TrustStore {
  all(): Trust[];
  /** It looks at the store each time, since another process may have ended the trust. */
  get(id: string): Trust | undefined;
  lastSeen(id: string): LastSeen | undefined;
  add(trust: Trust, seen: LastSeen): void;
  update(id: string, seen: LastSeen): void;
  /** Keeps the forget token alone, for an app that is offline. */
  forget(trust: Trust): void;
  forgetTokenOf(id: string): string | undefined;
  /** For a trust that the app has forgotten too. */
  erase(id: string): void;
}

export const proofOf = (secret: string, parts: ProofParts): string =>
  createHmac('sha256', secret).update(proofText(parts)).digest('hex');
