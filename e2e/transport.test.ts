import { createLoopbackPair } from '@tesseron/core/testing';
import { NodeWebSocketTransport } from '@tesseron/server';
import { describe } from 'vitest';
import { socketTransportContract, transportContract } from './support/transport-contract.js';

describe('the loopback pair', () => transportContract(async () => createLoopbackPair()));

describe('the Node transport', () =>
  socketTransportContract(async (url) => new NodeWebSocketTransport(url)));
