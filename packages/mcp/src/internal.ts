// For @tesseron/hosted only. Anything here may change in any release.

export { type AgentState, createAgentState } from './agent-state.js';
export { FileStore } from './files/file-store.js';
export { setBounded } from './helpers/bounded-map.js';
export { clip } from './helpers/clip.js';
export { limitError } from './helpers/limit-error.js';
export { createLogger, type Logger, type LogSink, printable } from './helpers/log.js';
export { randomId, sameSecret, secretPath } from './helpers/secrets.js';
export { until } from './helpers/until.js';
export { withoutRepeats } from './helpers/without-repeats.js';
export { type Audit, AuditLog } from './mcp/audit-log.js';
export { READ } from './mcp/tools/built-in/definitions.js';
export { isLoopbackHost, isOriginAllowed, originAdvice } from './network/origins.js';
export { type AppMemory, isEmpty, lastSeenOf } from './pairing/app-memory.js';
export type { Pairing } from './pairing/pairing.js';
export type { PairingAdvice } from './pairing/pairing-advice.js';
export type { Pairings } from './pairing/pairings.js';
export * from './protocol/app-sockets.js';
export * from './protocol/frames.js';
export { readHello, readPlace } from './protocol/hello.js';
export { optionalText } from './protocol/manifest.js';
export { resumeFailed } from './protocol/resume.js';
export * from './settings/kinds.js';
export { helpSection, SettingsReader, type ValuesOf } from './settings/reader.js';
export { settingsFromOptions } from './settings/resolve.js';
export {
  GENERAL,
  HTTP,
  LIMITS,
  limit,
  path,
  type Setting,
  type Settings,
  setting,
} from './settings/table.js';
export { UsageError } from './settings/usage-error.js';
export { AppSocket, type SocketOwner } from './sockets/app-socket.js';
export { appWebSocket } from './sockets/app-web-socket.js';
export { normalizeCode } from './sockets/claim-code.js';
export { refuseUpgrade } from './sockets/refuse-upgrade.js';
export { McpRoute } from './transports/http/mcp-route.js';
export * from './transports/http/node-bridge.js';
export { Problem, refuseUnparsed } from './transports/http/problem.js';
export { readPrivateJson, writePrivateJson } from './trust/private-json.js';
export { type LastSeen, proofOf } from './trust/trust.js';
export { VERSION } from './version.js';
