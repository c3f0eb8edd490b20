import { HostedNode } from '../../e2e/hosted/support/hosted-node.js';
import { Issuer } from '../../e2e/hosted/support/issuer.js';
import { RedisServer } from '../../e2e/hosted/support/redis.js';
import { freePort } from '../../e2e/support/ports.js';
import { AppProcess } from '../app-process.js';
import type { Revision } from '../driver.js';
import { WITH_PROBE } from '../soak/gateways.js';
import { HttpDriver } from './http-driver.js';
import { stopLater } from './started.js';
import type { Commands } from './tab-host.js';

const ANSWER_MS = 60_000;

/** Everything comes from one address, and one user may make all the calls. They are still counted. */
const RAISED_LIMITS = [
  '--max-user-calls',
  '--max-address-sockets',
  '--max-address-requests',
  '--max-address-registrations',
  '--max-wrong-codes',
].flatMap((flag) => [flag, '100000000']);

export type Tabs = AppProcess<Commands>;

export const startTabs = (): Tabs =>
  stopLater(new AppProcess(new URL('tab-host.ts', import.meta.url), ANSWER_MS));

/** Which node has the tab's socket, which owns the grant, and which gets each request. */
export interface Placement {
  tab: number;
  owner: number;
  request: number;
}

export const TOGETHER: Placement = { tab: 0, owner: 0, request: 0 };

let lastUser = 0;

/** Real nodes, and the sign-in service of their app. */
export class Deployment {
  private constructor(
    readonly nodes: HostedNode[],
    private readonly issuer: Issuer,
  ) {}

  static async start(count: number, redis?: RedisServer, publicUrl?: string): Promise<Deployment> {
    const issuer = stopLater(await Issuer.start());
    const port = await freePort();
    const args = [
      ...['--public-url', publicUrl ?? `http://127.0.0.1:${port}`],
      ...(redis ? ['--redis-url', redis.url] : []),
      ...issuer.args,
      ...RAISED_LIMITS,
    ];
    const env = { NODE_OPTIONS: WITH_PROBE };
    const starting = Array.from({ length: count }, async (_, at) =>
      stopLater(await HostedNode.start(args, { port: at ? undefined : port, env })),
    );
    return new Deployment(await Promise.all(starting), issuer);
  }

  node(at: number): HostedNode {
    return this.nodes[at % this.nodes.length] as HostedNode;
  }

  /** A new user with one tab and one grant. Unless told, they are signed in. */
  async pair(
    tabs: Tabs,
    { appsUrl = this.node(0).appsUrl, isSignedIn = true } = {},
  ): Promise<{ user: number; token: string }> {
    const user = ++lastUser;
    const userToken = isSignedIn ? await this.issuer.sign(`user-${user}`) : undefined;
    const token = await tabs.ask('pair', {
      user,
      appsUrl,
      nodeUrl: this.node(user).url,
      userToken,
    });
    return { user, token };
  }

  /** The agent of a new user. The node that gets a grant's first request becomes its owner. */
  async place(tabs: Tabs, revision: Revision, where = TOGETHER): Promise<HttpDriver> {
    const { token } = await this.pair(tabs, { appsUrl: this.node(where.tab).appsUrl });
    const driver = new HttpDriver(token, revision, () => this.node(where.owner).port);
    await driver.initialize();
    await driver.echo();
    driver.nextPort = () => this.node(where.request).port;
    return driver;
  }
}

export const startRedis = async (): Promise<RedisServer> => stopLater(await RedisServer.start());
