import { InMemoryTransport } from '@modelcontextprotocol/client';
import { createGateway, type GatewayOptions } from '@tesseron/mcp';
import { onTestFinished } from 'vitest';
import { Agent } from '../../support/agent.js';
import { STATE_DIR } from '../../support/gateway-process.js';
import { type ClientOptions, connectClient } from '../../support/mcp-client.js';
import { freePort } from '../../support/ports.js';

export type EmbeddedAgent = Agent<{ log: string[]; stop(): Promise<void> }>;
export type AnyAgent = Agent | EmbeddedAgent;

/** A real client, gateway and port in this process, for tests to which another would add nothing. */
export async function useEmbeddedAgent(
  options: GatewayOptions = {},
  clientOptions: ClientOptions = {},
): Promise<EmbeddedAgent> {
  const log: string[] = [];
  const gateway = await createGateway({
    port: await freePort(),
    stateDir: STATE_DIR,
    onLog: (level, message) => log.push(`${level}: ${message}`),
    ...options,
  });
  onTestFinished(() => gateway.close());
  const [clientSide, gatewaySide] = InMemoryTransport.createLinkedPair();
  await gateway.connect(gatewaySide);
  const heard: Agent['notifications'] = [];
  const client = await connectClient(clientSide, clientOptions, (each) => heard.push(each));
  return new Agent(
    clientOptions.era ?? 'legacy',
    gateway.port,
    { log, stop: gateway.close },
    client,
    heard,
  );
}

/** An agent that reaches its apps in each of the two ways. */
export const PORT_ROLES = {
  'holds the port': useEmbeddedAgent,
  'joined another': async (options?: GatewayOptions, clientOptions?: ClientOptions) => {
    const { port } = await useEmbeddedAgent({ ...options, autoClaim: [] });
    return useEmbeddedAgent({ ...options, port }, clientOptions);
  },
};
