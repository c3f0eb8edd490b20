import { setTimeout as delay } from 'node:timers/promises';
import type { Agent } from '../../e2e/support/agent.js';
import type { RawApp } from '../../e2e/support/raw-app.js';

const MIB = 2 ** 20;
const FLOOD = 100_000;

/** Sends one kind of bad input, and resolves to the words with which it was refused. */
export interface BadInput {
  name: string;
  refusal: RegExp;
  send(agent: Agent, open: (origin?: string) => Promise<RawApp>): Promise<string>;
}

async function paired(agent: Agent, app: RawApp, hello?: object): Promise<string> {
  const { result } = await app.hello(hello);
  return (await agent.claim(result.claimCode)).value.app_id;
}

/** Has an app answer a call with this text as its result. */
const answering =
  (result: () => string): BadInput['send'] =>
  async (agent, open) => {
    const app = await open();
    const call = agent.invoke(await paired(agent, app), 'act');
    const { id } = await app.next('actions/invoke');
    app.socket.send(`{"jsonrpc":"2.0","id":${id},"result":${result()}}`);
    return (await call).text;
  };

/** In batches, so that this process goes on making the other app's calls. */
async function flood({ socket }: RawApp, frame: string): Promise<void> {
  for (let sent = 0; sent < FLOOD && socket.readyState === socket.OPEN; sent += 1000) {
    for (let each = 1; each < 1000; each++) socket.send(frame);
    await new Promise((resolve) => socket.send(frame, () => setImmediate(resolve)));
  }
}

/** Sixty definitions that each use the next twice: 2^60 nodes if expanded. */
function explodingSchema(): object {
  const level = (depth: number): object => {
    const next = { $ref: `#/$defs/d${depth + 1}` };
    return { type: 'object', properties: { a: next, b: next }, allOf: [next, next] };
  };
  const $defs = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`d${at}`, level(at)]));
  return { ...level(-1), $defs: { ...$defs, d60: { type: 'object' } } };
}

export const BAD_INPUTS: BadInput[] = [
  {
    name: 'a 17 MiB frame',
    refusal: /--max-frame-bytes/,
    send: answering(() => `"${'x'.repeat(17 * MIB)}"`),
  },
  {
    name: 'a 32 MiB MCP message',
    refusal: /--max-message-bytes/,
    send: (agent) =>
      agent.call('any', { text: 'x'.repeat(32 * MIB) }).then(({ text }) => text, String),
  },
  {
    name: 'a result nested 7 million deep',
    refusal: /--max-nesting/,
    send: answering(() => '['.repeat(7e6) + ']'.repeat(7e6)),
  },
  {
    name: 'a hello of 5 million objects',
    refusal: /--max-backlog-bytes/,
    async send(_agent, open) {
      const app = await open();
      app.socket.send(`{"id":1,"method":"tesseron/hello","params":[${'{},'.repeat(5e6)}0]}`);
      return (await app.closed).reason;
    },
  },
  {
    name: 'a schema that expands to 2^60 nodes',
    // Its references are followed only so far, and the action still works.
    refusal: /^expanded to \d{1,5} characters$/,
    async send(agent, open) {
      const app = await open();
      const schema = explodingSchema();
      const explode = {
        name: 'explode',
        inputSchema: schema,
        outputSchema: schema,
        strictOutput: true,
      };
      const call = agent.invoke(await paired(agent, app, { actions: [explode] }), 'explode', {
        a: '{}',
      });
      app.send({ id: (await app.next('actions/invoke')).id, result: { output: {} } });
      const [{ isError, text }, { tools }] = await Promise.all([call, agent.client.listTools()]);
      const tool = tools.find(({ name }) => name.endsWith('__explode'));
      return isError ? text : `expanded to ${JSON.stringify(tool).length} characters`;
    },
  },
  ...['before', 'after'].map(
    (when): BadInput => ({
      name: `100 000 bad frames ${when} a claim`,
      refusal: /Too many refused frames/,
      async send(agent, open) {
        const app = await open();
        if (when === 'after') await paired(agent, app);
        await flood(app, '{');
        return (await app.closed).reason;
      },
    }),
  ),
  {
    name: '100 000 log messages',
    refusal: /log messages were dropped/,
    async send(agent, open) {
      const app = await open();
      await paired(agent, app);
      await flood(app, '{"jsonrpc":"2.0","method":"log","params":{"message":"Look"}}');
      await app.request('done');
      // The count follows on a clock of its own.
      const heard = (): string => JSON.stringify(agent.heard('message'));
      for (let tries = 0; tries < 500 && !heard().includes('dropped'); tries++) await delay(20);
      return heard();
    },
  },
  {
    name: '300 hellos from one origin',
    refusal: /--max-unclaimed-per-origin/,
    async send(_agent, open) {
      const greetings = Array.from({ length: 300 }, async () =>
        (await open('http://localhost:1')).hello(),
      );
      return (await Promise.all(greetings)).map(({ error }) => error?.message).join();
    },
  },
  {
    name: '1 001 calls to an app that answers none',
    refusal: /--max-calls/,
    async send(agent, open) {
      const handle = await paired(agent, await open());
      const calls = Array.from({ length: 1001 }, () => agent.invoke(handle, 'act'));
      return (await Promise.race(calls)).text;
    },
  },
];
