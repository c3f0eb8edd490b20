export { createLoopbackPair } from './loopback.js';
export { createTestAgent, type TestAgent, type TestAgentOptions } from './test-agent.js';
