import { ServerTesseronClient } from '@tesseron/server';
import { vi } from 'vitest';
import type { Site } from '../hosted/support/site.js';
import { Agent } from '../support/agent.js';
import { type ClientOptions, connectClient } from '../support/mcp-client.js';

/**
 * An approved agent of a new user. Its grant lives on the first node and its tabs are on the second.
 * Its requests go to each in turn, as through a load balancer.
 */
export async function startHostedAgent(site: Site, options: ClientOptions) {
  const user = site.signedIn();
  const { appsUrl } = site.node(1);
  const approver = new ServerTesseronClient().app({ id: 'approver', name: 'Approver' });
  await approver.connect(appsUrl, user);
  const { access_token: token } = await site.login().approveIn(approver);

  let requests = 0;
  const balance = () => `${site.node(requests++ % 2).url}/mcp`;
  const http = { url: `${site.node(0).url}/mcp`, token };
  const heard = [];
  const client = await connectClient({ ...http, balance }, options, (each) => heard.push(each));
  const logged = (pattern) => vi.waitUntil(() => pattern.test(site.node(0).log), 15_000);
  const agent = new Agent(options.era, 0, { stop: async () => {}, logged }, client, heard, http);
  await agent.listenForLists();
  await approver.disconnect();

  const pair = async (app: ServerTesseronClient): Promise<string> => {
    await app.connect(appsUrl, user);
    const { handle } = await vi.waitUntil(() => app.getState().agent && app.getWelcome(), {
      timeout: 15_000,
      interval: 5,
    });
    // As a claim's result would, this tells the model what the app offers.
    await agent.call('tesseron__list_actions', { app_id: handle });
    return handle;
  };
  return { agent, pair };
}
