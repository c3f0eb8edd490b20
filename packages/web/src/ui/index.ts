import { defineConnectElement } from './element.js';

export { type AskMode, type ConnectElement, defineConnectElement } from './element.js';
export type { ConnectLabels } from './labels.js';
export { type MountOptions, mountConnect } from './mount.js';

defineConnectElement();
