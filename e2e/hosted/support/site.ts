import type { RememberRecord, RememberStore } from '@tesseron/core';
import { type ConnectOptions, ServerTesseronClient } from '@tesseron/server';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { Agent } from '../../support/agent.js';
import { type ClientOptions, connectClient } from '../../support/mcp-client.js';
import { freePort } from '../../support/ports.js';
import { HostedNode } from './hosted-node.js';
import { Issuer } from './issuer.js';
import { Login, type Tokens } from './login.js';
import { RedisServer } from './redis.js';

export interface SiteOptions {
  /** With more than one, they share a Redis. */
  nodes?: number;
  args?: string[] | ((issuer: Issuer) => string[]);
  env?: Record<string, string>;
  /** The default is the first node's own address. */
  publicUrl?: string;
}

/** What a browser's storage is to a page. */
export function browserStore(): RememberStore & { record?: RememberRecord } {
  const listeners = new Set<() => void>();
  const store: RememberStore & { record?: RememberRecord } = {
    load: () => store.record,
    save(record) {
      store.record = record;
      for (const listener of listeners) setImmediate(listener);
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
  return store;
}

let lastUser = 0;

/** A company's deployment: real node processes, and its sign-in service. */
export class Site {
  nodes: HostedNode[] = [];
  redis!: RedisServer;
  issuer!: Issuer;
  publicUrl = '';

  async start({ nodes = 1, args = [], env, publicUrl }: SiteOptions = {}): Promise<this> {
    const port = await freePort();
    this.publicUrl = publicUrl ?? `http://127.0.0.1:${port}`;
    this.issuer = await Issuer.start();
    if (nodes > 1) this.redis = await RedisServer.start();
    const all = [
      ...['--public-url', this.publicUrl, ...this.issuer.args],
      ...(this.redis ? ['--redis-url', this.redis.url] : []),
      ...(Array.isArray(args) ? args : args(this.issuer)),
    ];
    this.nodes = await Promise.all(
      Array.from({ length: nodes }, (_, at) =>
        HostedNode.start(all, { port: at ? undefined : port, env }),
      ),
    );
    return this;
  }

  async stop(): Promise<void> {
    await Promise.all([...this.nodes, this.redis, this.issuer].map((each) => each?.stop()));
  }

  node(at = 0): HostedNode {
    return this.nodes[at] as HostedNode;
  }

  login(at = 0, headers?: Record<string, string>): Login {
    return new Login(() => this.node(at).url, headers);
  }

  /** Options for the tabs of one signed-in user, who is new unless they are named. */
  signedIn(name = `user-${++lastUser}`): ConnectOptions {
    return { userToken: () => this.issuer.sign(name), remember: browserStore() };
  }

  /** An app `shop` whose action `who` gives `name`. It closes when the test ends. */
  async useTab(
    options: ConnectOptions,
    at: number | { appsUrl: string } = 0,
    name = 'shop',
  ): Promise<ServerTesseronClient> {
    const app = new ServerTesseronClient().app({ id: 'shop', name: 'The shop' });
    app.action('who').handler(() => name);
    onTestFinished(() => app.disconnect({ keep: true }));
    await app.connect((typeof at === 'number' ? this.node(at) : at).appsUrl, options);
    return app;
  }

  /** @param at A node, or the URL of a load balancer. */
  async agent(
    { access_token: token }: Pick<Tokens, 'access_token'>,
    at: number | string = 0,
    options: ClientOptions = {},
  ) {
    const http = { url: `${typeof at === 'string' ? at : this.node(at).url}/mcp`, token };
    const heard: Agent['notifications'] = [];
    const client = await connectClient(http, options, (each) => heard.push(each));
    return new Agent(options.era ?? 'legacy', 0, { stop: async () => {} }, client, heard, http);
  }

  async useAgent(...args: Parameters<Site['agent']>) {
    const agent = await this.agent(...args);
    onTestFinished(() => agent.close());
    return agent;
  }

  /** An `initialize` with this token, as a plain request. */
  knock(token: string | undefined, at = 0, headers = {}): Promise<Response> {
    const clientInfo = { name: 'plain', version: '1' };
    const params = { protocolVersion: '2025-11-25', capabilities: {}, clientInfo };
    return fetch(`${this.node(at).url}/mcp`, {
      method: 'POST',
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        accept: 'application/json, text/event-stream',
        'content-type': 'application/json',
        ...headers,
      },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'initialize', params }),
    });
  }
}

/** One site for all the tests of a file or a group. */
export function sharedSite(options?: SiteOptions): Site {
  const site = new Site();
  beforeAll(() => site.start(options));
  afterAll(() => site.stop());
  return site;
}

export function useSite(options?: SiteOptions): Promise<Site> {
  const site = new Site();
  onTestFinished(() => site.stop());
  return site.start(options);
}
