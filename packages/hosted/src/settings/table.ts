import {
  GENERAL,
  HTTP,
  isLoopbackHost,
  type Kind,
  LIMITS,
  limit,
  listOf,
  matching,
  parseOrigin,
  path,
  setting,
  toggle,
} from '@tesseron/mcp/internal';

const MIB = 1024 * 1024;
const MIN_KEY_LENGTH = 32;

const isSafe = ({ protocol, hostname }: URL): boolean =>
  protocol === 'https:' || (protocol === 'http:' && isLoopbackHost(hostname));

const secureUrl: Kind<string | undefined> = {
  placeholder: 'URL',
  parse(text) {
    if (URL.canParse(text) && isSafe(new URL(text))) return text;
    throw new Error('an https URL, or http on localhost');
  },
};

const publicOrigin: Kind<string | undefined> = {
  placeholder: 'URL',
  parse(text) {
    secureUrl.parse(text);
    return parseOrigin(text);
  },
};

const redisUrl: Kind<string | undefined> = {
  placeholder: 'URL',
  isSecret: true,
  parse(text) {
    if (/^rediss?:\/\/[^/]+(\/\d*)?$/.test(text) && URL.canParse(text)) return text;
    throw new Error('a URL such as redis://localhost:6379, or rediss:// for TLS');
  },
};

const keys: Kind<string[]> = {
  ...listOf('KEY', (key) => {
    if (key.length >= MIN_KEY_LENGTH) return key;
    throw new Error(`${MIN_KEY_LENGTH} random characters or more, as from openssl rand -hex 32`);
  }),
  isSecret: true,
};

const text = (placeholder: string): Kind<string | undefined> =>
  matching(placeholder, /\S/, 'some text');
const port = GENERAL.port.kind as Kind<number | undefined>;

export const SERVER = {
  publicUrl: setting(
    publicOrigin,
    undefined,
    'Where agents and tabs reach it (http://localhost:PORT)',
  ),
  port: setting(port, undefined, "The port to listen on (7477, or with no proxy the public URL's)"),
  host: { ...GENERAL.host, fallback: '127.0.0.1', help: 'The address to listen on' },
  allowOrigin: { ...GENERAL.allowOrigin, help: 'Admit pages from this origin' },
  stateDir: setting(path('DIR'), undefined, 'Where one node keeps its grants (~/.tesseron)'),
  redisUrl: setting(redisUrl, undefined, 'Keep grants in Redis, for any number of nodes'),
  keys: setting(keys, [], 'Encrypts stored secrets. The first writes, and each reads'),
  tlsCert: setting(path('FILE'), undefined, 'Serve TLS with this PEM certificate chain'),
  tlsKey: setting(path('FILE'), undefined, 'Its private key'),
  trustProxy: setting(toggle, false, "Take a client's address from X-Forwarded-For"),
  proxyHops: limit(1, 'How many of your proxies add to that header', 1, 10),
  metricsPort: setting(port, undefined, "Serve Prometheus's /metrics on this port"),
  logLevel: { ...GENERAL.logLevel, help: 'Log JSON lines to stdout' },
  auditLog: {
    ...GENERAL.auditLog,
    help: 'Append a JSON line for each approval, revocation and call',
  },
};

export const USERS = {
  userJwks: setting(secureUrl, undefined, "The keys that sign the app's user tokens"),
  userIssuer: setting(text('ISSUER'), undefined, 'Their "iss"'),
  userAudience: setting(text('AUDIENCE'), undefined, 'Their "aud", if it is to be checked'),
  requireUser: setting(toggle, false, 'Give no agent to a tab that has no user token'),
  oauthIssuer: setting(
    secureUrl,
    undefined,
    'Your own authorization server, in place of the built-in',
  ),
  allowClientHost: setting(
    listOf('NAME', (name) => name.toLowerCase()),
    [],
    "Fetch clients' documents from this host though its address is private",
  ),
  rememberDays: limit(90, 'End a grant that is unused this long', 1, 3650),
};

export const TOOLS = {
  toolSurface: GENERAL.toolSurface,
  schemas: GENERAL.schemas,
  bareNames: GENERAL.bareNames,
};

export const HOSTED_LIMITS = {
  maxTabs: limit(50_000, 'Sockets on one node'),
  maxLiveGrants: limit(10_000, 'Grants in use on one node'),
  maxUserTabs: limit(20, "One user's sockets"),
  maxUserGrants: limit(20, "One user's agents"),
  maxUserRequests: limit(200, "One user's open MCP requests on one node"),
  maxUserCalls: limit(6000, "One user's MCP messages in a minute on one node"),
  maxUserBytes: limit(256 * MIB, "One user's bytes in a minute on one node", 1024),
  maxAddressSockets: limit(500, "One address's sockets on one node"),
  maxAddressRequests: limit(1200, "One address's requests with no token in a minute on one node"),
  maxAddressBytes: limit(
    1024 * MIB,
    "Bytes from one address's sockets in a minute on one node",
    1024,
  ),
  maxAddressRegistrations: limit(300, "One address's new clients and browsers in an hour"),
  maxStoredBytes: limit(
    100 * MIB,
    'New manifests in a day, of all signed-in users, and again of all others',
    1024,
  ),
  maxNodeFileBytes: limit(2000 * MIB, 'Files from results that one node keeps'),
  codeMs: limit(300_000, 'How long a code lasts, and then the question in the tab', 100),
  accessTokenMs: limit(3_600_000, 'How long an access token lasts', 1000),
  refreshGraceMs: limit(30_000, 'How long a used refresh token gives the same successor'),
  grantIdleMs: limit(30 * 60_000, "How long an idle grant's pages and sessions are kept", 100),
  leaseMs: limit(6000, 'Silence after which a node counts as gone', 600),
  drainMs: limit(25_000, 'How long SIGTERM waits for calls', 0),
};

const { maxUnclaimed: _, maxUnclaimedPerOrigin: __, resumeMs: ___, ...shared } = LIMITS;

/** The local gateway's, where they have a meaning here. They hold for each grant. */
export const GATEWAY_LIMITS = {
  ...shared,
  maxWrongCodes: { ...LIMITS.maxWrongCodes, help: 'Wrong codes from one address' },
  // Some remote clients give up after 60 s, and a call may also have waited for its grant.
  maxWaitMs: limit(45_000, 'Time until a running call is handed back to be waited for'),
  maxSavedBytes: { ...LIMITS.maxSavedBytes, fallback: 64 * MIB },
  maxSessions: HTTP.maxSessions,
  sessionIdleMs: HTTP.sessionIdleMs,
};

export const HOSTED_SETTINGS = {
  ...SERVER,
  ...USERS,
  ...TOOLS,
  ...HOSTED_LIMITS,
  ...GATEWAY_LIMITS,
};
