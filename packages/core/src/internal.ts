// For the other @tesseron packages only. Anything here may change in any release.

export { ActionBinding } from './bindings/action-binding.js';
export type { Binding } from './bindings/binding.js';
export * from './bindings/options.js';
export { ResourceBinding } from './bindings/resource-binding.js';
export { ConnectionHold, IDLE_STATE } from './bindings/shared-connection.js';
export { REGISTRY } from './client.js';
export type { StoredPairing } from './connection/stored-pairing.js';
export { TrustList } from './connection/trust-list.js';
export { Content } from './content/encoding.js';
export { Emitter, guarded } from './helpers/emitter.js';
export type { CallableApp, Caller, Invocation } from './invocation/invocation.js';
export { invoke } from './invocation/invoke.js';
export { recogniseAcrossCopies, sharedAcrossCopies } from './protocol/across-copies.js';
export { assertAppId } from './protocol/app-id.js';
export { displayCode, mintCode } from './protocol/claim-code.js';
export * from './protocol/constants.js';
export { invalidParams, messageOf, toTesseronError } from './protocol/errors.js';
export { parseJson, toJsonText } from './protocol/json.js';
export * from './protocol/trust.js';
export type * from './protocol/wire.js';
export { Builder } from './registry/builders.js';
export { JsonRpcDispatcher } from './rpc/dispatcher.js';
export { isRecord, type JsonRpcId } from './rpc/envelopes.js';
export { SocketTransport } from './rpc/socket-transport.js';
export { assertWebUrl, type FormSchema, toFormSchema } from './schema/form.js';
export { deriveJsonSchema } from './schema/json-schema.js';
export { type ValidationIssue, validate } from './schema/validate.js';
