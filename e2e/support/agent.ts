import type { CallToolResult, Client, Notification, Progress } from '@modelcontextprotocol/client';
import { GatewayProcess } from './gateway-process.js';
import { type ClientOptions, connectClient, type Era } from './mcp-client.js';
import { freePort } from './ports.js';

export interface AgentOptions extends ClientOptions {
  transport?: 'stdio' | 'http';
  /** The app port. Give several agents the same one to make them share it. */
  port?: number;
  args?: string[];
  env?: Record<string, string>;
}

export interface CallOptions {
  signal?: AbortSignal;
  onprogress?: (progress: Progress) => void;
}

export interface Reply extends CallToolResult {
  /** The first text block. */
  text: string;
  /** That text, parsed if it is JSON. */
  // biome-ignore lint/suspicious/noExplicitAny: tests look at whatever came back
  value: any;
  /** Tesseron's error code, on a failure. */
  code: number | undefined;
}

const TOKEN = 'test-token';

function toReply(result: CallToolResult): Reply {
  const text = result.content.find((block) => block.type === 'text')?.text ?? '';
  const code = (result._meta?.['tesseron/error'] as { code: number } | undefined)?.code;
  try {
    return { ...result, text, code, value: JSON.parse(text) };
  } catch {
    return { ...result, text, code, value: text };
  }
}

/** A real MCP client with its own real gateway, which is a process unless a test embeds one. */
export class Agent<Gateway extends { stop(): Promise<void> } = GatewayProcess> {
  constructor(
    readonly era: Era,
    readonly port: number,
    readonly gateway: Gateway,
    readonly client: Client,
    readonly notifications: Notification[],
    /** Over HTTP only. */
    readonly http?: { url: string; token: string },
  ) {}

  /** What apps dial. */
  get url(): string {
    return `ws://127.0.0.1:${this.port}`;
  }

  async call(
    name: string,
    args: Record<string, unknown> = {},
    options: CallOptions = {},
  ): Promise<Reply> {
    const params = { name, arguments: args };
    if (this.era === 'modern') {
      const _meta = { 'io.modelcontextprotocol/logLevel': 'debug' };
      return toReply(await this.client.callTool({ ...params, _meta }, options));
    }
    // The version 1 client takes a result schema before the options.
    return toReply(
      await Reflect.apply(this.client.callTool, this.client, [params, undefined, options]),
    );
  }

  claim(code: string | undefined): Promise<Reply> {
    return this.call('tesseron__claim_session', { code });
  }

  invoke(app: string, action: string, args?: unknown, options?: CallOptions): Promise<Reply> {
    return this.call('tesseron__invoke_action', { app_id: app, action, args }, options);
  }

  read(app: string, name: string, more: object = {}, options?: CallOptions): Promise<Reply> {
    return this.call('tesseron__read_resource', { app_id: app, name, ...more }, options);
  }

  async toolNames(): Promise<string[]> {
    return (await this.client.listTools()).tools.map(({ name }) => name);
  }

  /** A client with a session hears of them unasked. */
  async listenForLists(): Promise<void> {
    const lists = { toolsListChanged: true, resourcesListChanged: true, promptsListChanged: true };
    if (this.era === 'modern') await this.client.listen(lists);
  }

  /** In the way of the client's era. Resolves to the function that unsubscribes. */
  async subscribe(uri: string): Promise<() => Promise<unknown>> {
    if (this.era === 'modern') {
      const listening = await this.client.listen({ resourceSubscriptions: [uri] });
      return () => listening.close();
    }
    await this.client.subscribeResource({ uri });
    return () => this.client.unsubscribeResource({ uri });
  }

  /** The params of each notification so far, such as `resources/updated`. */
  heard(method: string): Record<string, unknown>[] {
    return this.notifications
      .filter((notification) => notification.method === `notifications/${method}`)
      .map(({ params }) => params ?? {});
  }

  async close(): Promise<void> {
    await this.client.close();
    await this.gateway.stop();
  }
}

/** Resolves once the gateway holds the port, has joined its holder, or has said why it cannot. */
export async function startAgent(options: AgentOptions = {}): Promise<Agent> {
  const { era = 'legacy', transport = 'stdio', args = [], env, port = await freePort() } = options;
  const serve = ['serve', '--http-port', '0', '--token', TOKEN];
  const gateway = new GatewayProcess(
    [...(transport === 'http' ? serve : []), '--port', `${port}`, ...args],
    env,
  );
  const http =
    transport === 'http'
      ? { url: await gateway.printed(/(http:\S+\/mcp)/), token: TOKEN }
      : undefined;
  const notifications: Notification[] = [];
  const client = await connectClient(http ?? gateway, options, (heard) =>
    notifications.push(heard),
  );
  const agent = new Agent(era, port, gateway, client, notifications, http);
  await agent.listenForLists();
  await gateway.logged(/Listening for apps|Joined the gateway|keeps trying/);
  return agent;
}
