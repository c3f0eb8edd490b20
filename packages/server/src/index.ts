export * from '@tesseron/core';
export { DEFAULT_GATEWAY_URL } from '@tesseron/core/internal';
export { ServerTesseronClient, tesseron } from './client.js';
export { NodeWebSocketTransport } from './transport.js';
