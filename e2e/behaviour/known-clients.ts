import { InMemoryTransport } from '@modelcontextprotocol/client';
import { createGateway } from '@tesseron/mcp';
import { onTestFinished } from 'vitest';
import { PROFILES } from '../../packages/mcp/src/mcp/clients/profiles.js';
import { Agent } from '../support/agent.js';
import { STATE_DIR } from '../support/gateway-process.js';
import { connectClient } from '../support/mcp-client.js';

export const [CLAUDE, CODEX, GEMINI, COPILOT] = PROFILES.keys();
const MODERN = [CLAUDE, CODEX, COPILOT];

/** An official client under an agent's name and in its era, with a gateway in this process. */
export async function useClient(name, players = {}, options = {}) {
  const gateway = await createGateway({
    port: 0,
    stateDir: STATE_DIR,
    logLevel: 'silent',
    ...options,
  });
  onTestFinished(() => gateway.close());
  const [clientSide, gatewaySide] = InMemoryTransport.createLinkedPair();
  await gateway.connect(gatewaySide);
  const era = MODERN.includes(name) ? 'modern' : 'legacy';
  const client = await connectClient(clientSide, { era, name, ...players });
  return new Agent(era, gateway.port, { stop: gateway.close }, client, []);
}
