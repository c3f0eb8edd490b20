import type { ServerTesseronClient } from '@tesseron/server';
import { afterAll, beforeAll, beforeEach, describe, inject, vi } from 'vitest';
import { type Site, sharedSite } from '../hosted/support/site.js';
import { type Agent, type CallOptions, type Reply, startAgent } from '../support/agent.js';
import { pair, useApp } from '../support/fixtures.js';
import type { ClientOptions, Era } from '../support/mcp-client.js';
import { startHostedAgent } from './hosted-stage.js';

export interface StageOptions {
  /** The gateway's flags. */
  args?: string[];
  /** The client declares elicitation and sampling, and the test plays `person` and `model`. */
  answers?: boolean;
  eras?: Era[];
  /** It is about claim codes, or another thing that a hosted gateway does not have. */
  isLocalOnly?: boolean;
}

/** The two ways to call an action. */
export const ROUTES = ['its own tool', 'tesseron__invoke_action'] as const;
export type Route = (typeof ROUTES)[number];

export const TRANSPORTS = ['stdio', 'http'] as const;

/** `npm run test:hosted` runs the same tests through two nodes of a hosted gateway. */
export const IS_HOSTED = inject('isHosted') === true;

/** One client with one gateway process, which the tests of a group use in turn. */
export class Stage {
  agent!: Agent;
  /** The app `shop`: new in each test, and not yet connected. */
  app!: ServerTesseronClient;
  pairBy = (app: ServerTesseronClient): Promise<string> => pair(this.agent, app);
  person = vi.fn<NonNullable<ClientOptions['onElicit']>>();
  model = vi.fn<NonNullable<ClientOptions['onSample']>>();

  constructor(
    readonly era: Era,
    readonly transport: (typeof TRANSPORTS)[number],
  ) {}

  pair(app = this.app): Promise<string> {
    return this.pairBy(app);
  }

  call(action: string, args: Record<string, unknown> = {}, options?: CallOptions): Promise<Reply> {
    return this.agent.call(`shop__${action}`, args, options);
  }

  callBy(route: Route, action: string, args: Record<string, unknown> = {}): Promise<Reply> {
    return route === 'its own tool'
      ? this.call(action, args)
      : this.agent.invoke('shop', action, args);
  }

  /** Gives the shop the one action `act`, pairs it and calls that. */
  async run(
    handler: Parameters<ReturnType<ServerTesseronClient['action']>['handler']>[0],
    options?: CallOptions,
  ): Promise<Reply> {
    this.app.action('act').handler(handler);
    await this.pair();
    return this.call('act', {}, options);
  }

  async tool(name: string) {
    return (await this.agent.client.listTools()).tools.find((tool) => tool.name === name);
  }

  async lists() {
    const { client } = this.agent;
    return {
      tools: await this.agent.toolNames(),
      resources: (await client.listResources()).resources.map(({ uri }) => uri),
      templates: (await client.listResourceTemplates()).resourceTemplates.map(
        ({ uriTemplate }) => uriTemplate,
      ),
      prompts: (await client.listPrompts()).prompts.map(({ name }) => name),
    };
  }

  /** Waits for the last test's apps to go, so that the next can use their ids. */
  async reset(): Promise<void> {
    const pairedApps = async () => (await this.agent.call('tesseron__list_actions')).value.apps;
    await vi.waitUntil(async () => (await pairedApps())?.length === 0, {
      timeout: 15_000,
      interval: 5,
    });
    this.agent.notifications.length = 0;
    this.person.mockReset();
    this.model.mockReset();
    this.app = useApp('shop');
  }
}

/** Defines the same tests for each client on each transport. */
export function inEveryClient(options: StageOptions, define: (stage: Stage) => void): void {
  const { args = [], answers, eras = ['legacy', 'modern'], isLocalOnly } = options;
  const defineFor = (transport: Stage['transport'], site?: Site): void => {
    describe.each(eras)(`%s client on ${transport} ${args.join(' ')}`.trim(), (era) => {
      const stage = new Stage(era, transport);
      const client = { era, ...(answers && { onElicit: stage.person, onSample: stage.model }) };
      beforeAll(async () => {
        if (site)
          ({ agent: stage.agent, pair: stage.pairBy } = await startHostedAgent(site, client));
        else stage.agent = await startAgent({ ...client, transport, args });
      });
      beforeEach(() => stage.reset());
      afterAll(() => stage.agent.close());
      define(stage);
    });
  };
  if (!IS_HOSTED || isLocalOnly) for (const transport of TRANSPORTS) defineFor(transport);
  else {
    describe('through two nodes', () => defineFor('http', sharedSite({ nodes: 2, args })));
  }
}

/** Lists an app's tools, resources and prompts, as the default does. */
export const LIST_APPS = ['--tool-surface', 'both'];

export const CLAIM_TOOL = 'tesseron__claim_session';
export const READ_TOOL = 'tesseron__read_resource';
export const CLAIM_TOOLS = IS_HOSTED ? [] : [CLAIM_TOOL];
export const BUILT_INS = [
  ...CLAIM_TOOLS,
  'tesseron__list_actions',
  'tesseron__invoke_action',
  READ_TOOL,
  'tesseron__query_action',
  'tesseron__run_steps',
];
