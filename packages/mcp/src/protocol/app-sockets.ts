import type {
  AgentIdentity,
  AppMetadata,
  TesseronCapabilities,
  WelcomeResult,
} from '@tesseron/core';
import type { Manifest } from '@tesseron/core/internal';

// All that passes here is plain JSON and keeps its order, so a link or a broker can carry it.

/** One app socket. A resumed pairing gets a new one. */
export type SocketId = number;

export interface AgentProfile {
  agent: AgentIdentity;
  capabilities: TesseronCapabilities;
}

export function isSameProfile(one: AgentProfile, other: AgentProfile): boolean {
  return (
    one.agent.id === other.agent.id &&
    one.agent.name === other.agent.name &&
    one.capabilities.sampling === other.capabilities.sampling &&
    one.capabilities.elicitation === other.capabilities.elicitation
  );
}

/** What a gateway tells the port's owner when it joins. */
export interface AgentRegistration extends AgentProfile {
  pid: number;
  allowOrigin: string[];
  autoClaim: string[];
  /** Its pairings, so that their resumes find it. */
  sessionIds: string[];
  /** Tells this running agent from others of its program. The first release has neither of these. */
  windowId?: string;
  trustIds?: string[];
}

/** Which tab or process of a remembered app this is. */
export interface Place {
  instance?: string | undefined;
  address?: string | undefined;
}

export interface PairedTrust extends Place {
  trustId: string;
  /** Until the app has come, when it was last used. */
  usedAt?: number;
}

/** An app that has proved a trust, and the agent that it has come for. */
export interface TrustedArrival extends PairedTrust {
  windowId: string;
  /** The name that it had a moment ago, before its agent's state moved to another node. */
  handle?: string | undefined;
}

/** A hello that has been checked. */
export interface Hello {
  app: AppMetadata;
  manifest: Manifest;
  /** Absent if the port's owner is of a release that does not pass them on. */
  extensions?: string[] | undefined;
}

export interface TokenPair {
  current: string;
  previous?: string | undefined;
}

export interface ClaimedApp extends Hello {
  sessionId: string;
  tokens: TokenPair;
  automatic: boolean;
}

export interface ResumeRequest extends Hello {
  sessionId: string;
  resumeToken: string;
  /** The app has come only to end the pairing, so no waiting call may be sent to it. */
  ending?: boolean;
  /** In place of the session and its token. */
  trust?: TrustedArrival;
}

export type ClaimOutcome =
  { status: 'paired'; sessionId: string } | { status: 'unknown' } | { status: 'away' };

/** All that the MCP side can do to an app's socket. */
export interface AppSockets {
  /** On success the listener's `paired` is called before this resolves. */
  claim(code: string): Promise<ClaimOutcome>;
  describe(profile: AgentProfile): void;
  /** Says which remembered apps may come to this agent. */
  expectTrusts(trustIds: string[]): void;
  send(socketId: SocketId, frame: string): void;
  /** Answers `resuming`: with the welcome, or with why not. */
  answerResume(socketId: SocketId, answer: WelcomeResult | string): void;
  /** Closes the socket. The pairing may resume. */
  close(socketId: SocketId, reason: string): void;
  /** Ends the pairing. */
  forget(sessionId: string): void;
  /** Stops or starts reading from this agent's apps. */
  setPaused(paused: boolean): void;
  /** For an agent that is going. Its apps are told, and offer new codes. */
  leave(): void;
}

export interface AppSocketsListener {
  paired(socketId: SocketId, app: ClaimedApp): void;
  resuming(socketId: SocketId, request: ResumeRequest): void;
  received(socketId: SocketId, frame: string): void;
  /** The app has stopped, or gone back to, reading what it is sent. */
  congested(socketId: SocketId, congested: boolean): void;
  /** @param isHandover The app is still there, and goes on with its calls. */
  dropped(socketId: SocketId, cause: string, isHandover?: boolean): void;
}

/** The MCP side, as the source of its sockets sees it. */
export interface SocketsUser extends AppSocketsListener {
  registration(): AgentRegistration;
  /** With `undefined`, the port's owner has gone, and every socket with it. */
  attach(sockets: AppSockets | undefined): void;
}

/** Where an agent's sockets come from. The local gateway's source is the election for its port. */
export interface SocketsSource {
  open(agent: SocketsUser): void;
  /** The sockets, or an error that says why there are none. */
  reach(): Promise<AppSockets>;
  close(): Promise<void>;
}

/** For `doctor`. It holds no code and no token. */
export interface PortReport {
  pid: number;
  version: string;
  agents: { pid: number; name: string; apps: number; away: number }[];
  unclaimed: number;
  refusedOrigins: { origin: string; at: number }[];
}

export const NO_AGENT_YET: AgentProfile = {
  agent: { id: 'pending', name: 'Awaiting agent' },
  capabilities: { streaming: true, subscriptions: true, sampling: false, elicitation: false },
};

/** How long the port's owner waits for an agent to rejoin, or for an app to finish a reload. */
export const GRACE_MS = 3000;
/** How long an old socket gets to prove that the one resuming is a duplicated tab. */
export const PROBE_MS = 1500;
