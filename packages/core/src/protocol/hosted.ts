import type { RememberResult } from './trust.js';
import type { Manifest } from './wire.js';

// The messages between a tab and a hosted gateway. See docs/protocol.md.

/** A hosted gateway's socket has this path. */
export const isHostedUrl = (target: unknown): target is string =>
  typeof target === 'string' && /^[^?#]+\/\/[^?#]+\/apps\/?([?#]|$)/.test(target);

/** An agent that the person has approved. */
export interface ApprovedAgent {
  /** The grant's id, for `revokeAgent()`. */
  id: string;
  /** What the client calls itself. Anyone can choose any name. */
  name: string;
  /** Where its access was sent. The gateway has checked this. */
  redirectHost: string;
  approvedAt: number;
  usedAt: number;
}

/** An agent that waits for the person's answer. */
export type AgentRequest = Pick<ApprovedAgent, 'name' | 'redirectHost'>;

export interface HostedOpenResult {
  connectorUrl: string;
  agents: ApprovedAgent[];
}

export interface InviteResult {
  /** Absent with the company's own authorization server, where signing in takes its place. */
  code?: string | undefined;
  expiresInMs: number;
}

export interface ApproveParams extends AgentRequest {
  expiresInMs: number;
}

export interface ApproveResult {
  allowed: boolean;
  /** So that the agent can list the app's tools before it has met the tab. */
  hello?: Manifest & { extensions: string[]; address?: string | undefined };
}

/** What makes a browser a user, in an app that gives no user token. */
export type BrowserKey = Omit<RememberResult, 'window' | 'agent'>;

/** A channel carries one running agent's session, as `[channel, message]`. */
export interface ChannelParams {
  channel: number;
  grant: string;
  /** Changes when the grant moves to another node. */
  window: string;
}

export interface ChannelCloseParams {
  channel: number;
  reason?: string | undefined;
}
