import { ServerTesseronClient } from '@tesseron/server';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { browserStore, sharedSite } from './support/site.js';

const NODES = 3;
const site = sharedSite({
  nodes: NODES,
  args: ['--max-result-characters', '1000', '--max-wrong-codes', '1000'],
});

const node = fc.nat(NODES - 1);
const person = fc.record({
  isSignedIn: fc.boolean(),
  tabNodes: fc.array(node, { minLength: 1, maxLength: 2 }),
  grants: fc.array(fc.record({ loginNode: node, node, era: fc.constantFrom('legacy', 'modern') }), {
    minLength: 1,
    maxLength: 2,
  }),
});

let lastPerson = 0;

/** Every user has the same app, with the same names. Only what it says has their mark. */
async function openTab(mark, options, at, seen) {
  const app = new ServerTesseronClient().app({ id: 'shop', name: 'Shop' });
  app.resource('cart').read(() => mark);
  app.action(`only${mark}`).handler(() => mark);
  app
    .action('work')
    .input(z.object({ from: z.string() }))
    .handler(async ({ from }, context) => {
      seen.push(from);
      context.log({ level: 'info', message: `log ${mark}` });
      context.progress({ message: `progress ${mark}` });
      const answer = await context.elicit({
        question: `question ${mark}`,
        schema: z.object({ text: z.string() }),
      });
      seen.push(answer.text);
      return `${mark} `.repeat(300);
    });
  app.subscribe(({ hosted }) => seen.push(JSON.stringify(hosted ?? null)));
  await app.connect(site.node(at).appsUrl, options);
  return app;
}

async function settleIn({ isSignedIn, tabNodes: [firstNode, ...otherNodes], grants }) {
  const mark = `MARK${++lastPerson}X`;
  const options = isSignedIn ? site.signedIn(mark) : { remember: browserStore() };
  /** All that this person's tabs and agents are ever shown. */
  const seen = [];
  const tabs = [await openTab(mark, options, firstNode, seen)];
  const agents = [];
  for (const { loginNode, node, era } of grants) {
    const login = site.login(loginNode);
    await login.register({ client_name: `agent ${mark}` });
    const onElicit = ({ message }) => {
      seen.push(message);
      return { action: 'accept', content: { text: `answer ${mark}` } };
    };
    agents.push(await site.agent(await login.approveIn(tabs[0]), node, { era, onElicit }));
  }
  for (const at of otherNodes) tabs.push(await openTab(mark, options, at, seen));
  return { mark, seen, tabs, agents };
}

/** Gives the arguments with which the rest of its long result is read. */
async function work({ mark, seen }, agent) {
  const reply = await agent.call(
    'shop__work',
    { from: mark },
    { onprogress: (update) => seen.push(update.message) },
  );
  expect(reply.text).toContain(mark);
  return JSON.parse(/\{.*\}/.exec(reply.text)[0]);
}

/** Tries every name that the others' agents were given. */
async function pry(me, agent, people, pages) {
  const attempts = [
    agent.call('tesseron__list_actions'),
    agent.client.listTools(),
    ...['shop', 'shop_2', 'shop_3'].map((id) => agent.read(id, 'cart')),
    ...people.map(({ mark }) =>
      agent.invoke('shop', `only${mark}`).then(({ isError }) => {
        expect(!isError).toBe(mark === me.mark);
      }),
    ),
    ...pages.map((args) => agent.call('tesseron__read_resource', args)),
  ];
  const answers = await Promise.all(attempts);
  me.seen.push(JSON.stringify([answers, agent.notifications]));
}

test("no user reaches another's tab, code, result page, question, log or grant", async () => {
  const property = fc.asyncProperty(
    fc.array(person, { minLength: 2, maxLength: 4 }),
    async (plans) => {
      const people = await Promise.all(plans.map(settleIn));
      const everyAgent = people.flatMap((me) => me.agents.map((agent) => [me, agent]));
      try {
        const pages = await Promise.all(everyAgent.map(([me, agent]) => work(me, agent)));
        const codes = await Promise.all(
          people.map(async ({ tabs }) => (await tabs[0].inviteAgent()).code),
        );
        const grantsOf = ({ tabs }) => tabs[0].getState().hosted.agents.map(({ id }) => id);
        for (const me of people) {
          const theirs = people.filter((other) => other !== me).flatMap(grantsOf);
          await Promise.all(theirs.map((id) => me.tabs[0].revokeAgent(id)));
        }
        await Promise.all(everyAgent.map(([me, agent]) => pry(me, agent, people, pages)));

        people.forEach((me, at) => {
          const all = me.seen.join(' ');
          expect(new Set(all.match(/MARK\d+X/g))).toEqual(new Set([me.mark]));
          for (const kind of ['log', 'progress', 'question', 'answer'])
            expect(all).toContain(`${kind} ${me.mark}`);
          expect(codes.filter((code) => all.includes(code))).toEqual([codes[at]]);
          expect(grantsOf(me)).toHaveLength(me.agents.length);
        });
      } finally {
        await Promise.all(everyAgent.map(([, agent]) => agent.close()));
        await Promise.all(
          people.flatMap(({ tabs }) => tabs.map((tab) => tab.disconnect({ keep: true }))),
        );
      }
    },
  );
  await fc.assert(property, { seed: 14, numRuns: 6, endOnFailure: true });
});

test("another user's session id leads only to one's own tab", async () => {
  const [ann, bo] = await Promise.all(
    ['ann', 'bo'].map(async (name, at) =>
      site.login().approveIn(await site.useTab(site.signedIn(), at, name)),
    ),
  );
  const sessionId = (await site.knock(ann.access_token)).headers.get('mcp-session-id');
  const response = await fetch(`${site.node(2).url}/mcp`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${bo.access_token}`,
      accept: 'application/json, text/event-stream',
      'content-type': 'application/json',
      'mcp-session-id': sessionId,
    },
    body: JSON.stringify({
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { name: 'shop__who' },
    }),
  });
  expect(await response.text()).toContain('"text":"bo"');
});
