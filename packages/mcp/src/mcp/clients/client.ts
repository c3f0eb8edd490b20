import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  type ClientCapabilities,
  DEFAULT_NEGOTIATED_PROTOCOL_VERSION,
  type Implementation,
  LOG_LEVEL_META_KEY,
  type LoggingLevel,
  type Server,
} from '@modelcontextprotocol/server';
import type { FileAccess } from '../../files/file-access.js';
import type { AgentProfile } from '../../protocol/app-sockets.js';
import type { Recipient } from '../../results/blocks.js';
import type { Settings } from '../../settings/table.js';
import { type ClientLimits, limitsFor } from './limits.js';
import { type ClientProfile, PROFILES } from './profiles.js';

/** `modern` is 2026-07-28, which has no sessions and no requests from server to client. */
export type Era = 'legacy' | 'modern';

export const MODERN_REVISION = '2026-07-28';

/** What a client before 2026-07-28 has set for its connection. */
export interface Session {
  readonly id: string;
  logLevel: LoggingLevel;
}

export type ClientFiles = Omit<FileAccess, 'linkBase'> & { readonly linkBase?: string | undefined };

/** What is known of the client that sent a request. */
export interface McpClient extends Recipient {
  readonly era: Era;
  /** What apps are told of it. */
  readonly profile: AgentProfile;
  /** Only for a known agent. */
  readonly known: ClientProfile | undefined;
  readonly limits: ClientLimits;
  /** What it says that it can do. `profile` and `opensUrls` have what it really can. */
  readonly declares: Record<'sampling' | 'form' | 'url' | 'roots', boolean>;
  readonly opensUrls: boolean;
  readonly files: ClientFiles;
  /** The least level of log that it wants. Without one, it wants none. */
  readonly logLevel: LoggingLevel | undefined;
  readonly session: Session | undefined;
}

/** A client with a session introduces itself once, and a modern one in every request's envelope. */
export function describeClient(
  server: Server,
  settings: Settings,
  session: Session | undefined,
  files: ClientFiles = {},
  envelope: Record<string, unknown> = {},
): McpClient {
  const info = (envelope[CLIENT_INFO_META_KEY] ?? server.getClientVersion()) as
    | Implementation
    | undefined;
  const { sampling, elicitation, roots } = (envelope[CLIENT_CAPABILITIES_META_KEY] ??
    server.getClientCapabilities() ??
    {}) as ClientCapabilities;
  const name = info?.name.slice(0, 200);
  const known = PROFILES.get(name ?? '');
  const declares = {
    sampling: !!sampling,
    // A bare `elicitation: {}` means forms.
    form: !!elicitation && (!!elicitation.form || !elicitation.url),
    url: !!elicitation?.url,
    roots: !!roots,
  };
  const can = (what: 'sampling' | 'url'): boolean =>
    declares[what] && !known?.unusable?.includes(what);
  return {
    era: session ? 'legacy' : 'modern',
    protocolVersion: server.getNegotiatedProtocolVersion() ?? DEFAULT_NEGOTIATED_PROTOCOL_VERSION,
    profile: {
      agent: { id: name || 'unknown', name: info?.title?.slice(0, 200) || name || 'MCP client' },
      capabilities: {
        streaming: true,
        subscriptions: true,
        sampling: can('sampling'),
        elicitation: declares.form,
      },
    },
    known,
    limits: limitsFor(known, settings),
    declares,
    opensUrls: can('url'),
    needsCommonPictures: !!known,
    files,
    get logLevel() {
      return session?.logLevel ?? (envelope[LOG_LEVEL_META_KEY] as LoggingLevel | undefined);
    },
    session,
  };
}
