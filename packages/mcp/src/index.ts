export { PROTOCOL_VERSION } from '@tesseron/core';
