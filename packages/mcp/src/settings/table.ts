import {
  ANSWER_TIMEOUT_MS,
  HANDSHAKE_TIMEOUT_MS,
  MAX_FRAME_BYTES,
  READ_TIMEOUT_MS,
} from '@tesseron/core/internal';
import {
  folders,
  integer,
  type Kind,
  listOf,
  matching,
  oneOf,
  parseAutoClaim,
  parseOrigin,
  toggle,
} from './kinds.js';

export interface Setting<Value> {
  kind: Kind<Value>;
  fallback: Value;
  help: string;
}

export const setting = <Value>(
  kind: Kind<Value>,
  fallback: Value,
  help: string,
): Setting<Value> => ({
  kind,
  fallback,
  help,
});
export const limit = (fallback: number, help: string, min = 1, max?: number): Setting<number> =>
  setting(integer(min, max), fallback, help);
/** Unless it is set, it comes from the client's profile. */
const perClient = (help: string, min = 1): Setting<number | undefined> =>
  setting<number | undefined>(integer(min), undefined, `${help} (by client)`);

const MIB = 1024 * 1024;
const port = integer(0, 65_535);
export const path = (placeholder: string): Kind<string | undefined> =>
  matching(placeholder, /\S/, 'a path');

export const GENERAL = {
  port: setting(port, 7475, 'The port that apps dial'),
  host: setting(
    matching('HOST', /^[\w.:%-]+$/, 'an address or host name'),
    undefined,
    'The address to listen on, in place of both loopback addresses',
  ),
  allowOrigin: setting(listOf('ORIGIN', parseOrigin), [], 'Also admit pages from this origin'),
  autoClaim: setting(listOf('APP[@ORIGIN]', parseAutoClaim), [], 'Pair this app with no code'),
  allowFiles: setting(folders, [], 'On stdio, send apps files from here with no question'),
  rememberDays: limit(90, 'Forget an app that is unused this long; 0 remembers none', 0, 36_500),
  toolSurface: setting(oneOf('auto', 'both', 'dynamic', 'meta'), 'auto', 'Which tools are listed'),
  schemas: setting(oneOf('portable', 'exact', 'basic'), 'portable', 'How schemas are rewritten'),
  bareNames: setting(toggle, false, 'Leave the app id out of tool and prompt names'),
  logLevel: setting(oneOf('debug', 'info', 'warn', 'error', 'silent'), 'info', 'Log to stderr'),
  auditLog: setting(path('FILE'), undefined, 'Append a JSON line for each claim and call'),
  stateDir: setting(path('DIR'), undefined, 'Where secrets are kept, in place of ~/.tesseron'),
};

export const HTTP = {
  httpPort: setting(port, 7476, 'The port of /mcp and the inspector'),
  token: setting(
    { ...matching('TOKEN', /^[!-~]+$/, 'printable ASCII with no spaces'), isSecret: true },
    undefined,
    'The bearer token, in place of the stored one',
  ),
  noAuth: setting(toggle, false, 'Ask for no token; on loopback only'),
  allowHost: setting(
    listOf('NAME', (name) => name.toLowerCase()),
    [],
    'Also answer to this host name',
  ),
  maxSessions: limit(100, 'MCP sessions at once'),
  sessionIdleMs: limit(30 * 60_000, 'How long an idle MCP session is kept'),
};

export const LIMITS = {
  maxSamplingDepth: limit(3, 'How deep sampling may nest', 0),
  maxFrameBytes: limit(MAX_FRAME_BYTES, 'The size of a frame to or from an app', 1024, 256 * MIB),
  maxNesting: limit(256, 'How deep JSON may nest', 8, 1000),
  maxEntries: limit(5000, 'Actions, resources or prompts in one app'),
  maxUnclaimed: limit(1000, 'Unclaimed apps'),
  maxUnclaimedPerOrigin: limit(200, 'Unclaimed apps from one origin'),
  maxCalls: limit(1000, 'Calls in flight to one app'),
  maxBacklogBytes: limit(32 * MIB, 'Bytes held for a peer that is not reading', 1024),
  handshakeMs: limit(HANDSHAKE_TIMEOUT_MS, 'Time for an app to say hello'),
  readMs: limit(READ_TIMEOUT_MS, 'Time to read a resource or prompt'),
  answerMs: limit(ANSWER_TIMEOUT_MS, 'Time for a person or model to answer'),
  maxWrongCodes: limit(10, 'Wrong claim codes before claims are refused'),
  wrongCodeMs: limit(60_000, 'The window for wrong codes, and the length of the refusal'),
  notifyBurst: limit(20, 'Notifications from one source at once'),
  notifyPerSecond: limit(10, 'Notifications a second from one source, after the burst'),
  pingMs: limit(5000, 'Time between pings during a call'),
  silenceMs: limit(10_000, 'Silence after a ping that fails a call'),
  absentMs: limit(10_000, 'How long a call waits for an absent app'),
  resumeMs: limit(4 * 3_600_000, 'How long a pairing can resume'),
  heartbeatMs: limit(15_000, 'Time between signs of life to a client that waits'),
  maxResultCharacters: perClient('Text in one tool result', 1000),
  maxWaitMs: perClient('Time until a running call is handed back to be waited for'),
  maxTools: perClient('Tools in the list'),
  maxFileBytes: limit(32 * MIB, 'The size of a file that is read or saved', 1, 1024 * MIB),
  maxSavedBytes: limit(256 * MIB, 'Files from results that are kept for one agent'),
  savedFileMs: limit(30 * 60_000, 'How long a file from a result is kept, and its link works'),
  maxMessageBytes: limit(8 * MIB, 'The size of an MCP message', 64 * 1024, 256 * MIB),
};

export const SETTINGS = { ...GENERAL, ...HTTP, ...LIMITS };

export type SettingName = keyof typeof SETTINGS;
export type Settings = { [Name in SettingName]: (typeof SETTINGS)[Name]['fallback'] };

export const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export const FLAGS_WITH_VALUES = SETTING_NAMES.filter(
  (name) => SETTINGS[name].kind.placeholder,
).map(flagOf);

export const settingOf = (flag: string | undefined): SettingName | undefined =>
  SETTING_NAMES.find((name) => flagOf(name) === flag);

export const variableOf = (name: string): string =>
  name === 'allowOrigin'
    ? 'TESSERON_ORIGIN_ALLOWLIST'
    : `TESSERON_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
