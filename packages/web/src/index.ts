export * from '@tesseron/core';
export { DEFAULT_GATEWAY_URL } from '@tesseron/core/internal';
export { tesseron, WebTesseronClient } from './client.js';
export { BrowserWebSocketTransport } from './transport.js';
