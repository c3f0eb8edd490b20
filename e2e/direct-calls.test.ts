import { EventEmitter, once } from 'node:events';
import { content } from '@tesseron/server';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { createAgentState } from '../packages/mcp/src/agent-state.js';
import { createLogger } from '../packages/mcp/src/helpers/log.js';
import { BY_CLAIM_CODE } from '../packages/mcp/src/pairing/pairing-advice.js';
import { RememberedApps } from '../packages/mcp/src/pairing/remembered-apps.js';
import { settingsFromOptions } from '../packages/mcp/src/settings/resolve.js';
import { PortElection } from '../packages/mcp/src/sockets/port-election.js';
import { serveConnection } from '../packages/mcp/src/transports/connection.js';
import { DirectCalls } from '../packages/mcp/src/transports/direct-calls.js';
import { SdkRoute } from '../packages/mcp/src/transports/sdk-route.js';
import { TrustFiles } from '../packages/mcp/src/trust/trust-files.js';
import { never, useApp } from './support/fixtures.js';

// Each call is made twice: on a connection as agents get it, and on one that has only the SDK.

const KEY = 'io.modelcontextprotocol/';
const CAPABLE = { sampling: {}, elicitation: { form: {}, url: {} } };
const CLIENT = { name: 'differential', version: '1' };
const ANSWERS = {
  'sampling/createMessage': {
    role: 'assistant',
    model: 'm',
    content: { type: 'text', text: 'Mug' },
  },
  'elicitation/create': { action: 'accept', content: { name: 'Ada' } },
};

function offerActions(app) {
  const handlers = {
    echo: (input) => input,
    nothing: () => {},
    fail: () => Promise.reject(new Error('Broken')),
    blocks: () =>
      content.all(
        'Text',
        content.image('AAAA', 'image/png'),
        content.audio('AAAA', 'audio/wav'),
        content.link('shop://7'),
        content.embedded('shop://8', new Uint8Array(3)),
      ),
    report(_input, { progress, log }) {
      progress({ percent: 50, message: 'Half', data: [1] });
      log({ level: 'info', message: 'Working' });
      log({ level: 'error', message: 'Trouble', meta: { at: 1 } });
    },
    sample: (_input, { sample }) => sample({ prompt: 'Name it' }),
    confirm: (_input, { confirm }) => confirm({ question: 'Sure?', key: 'sure' }),
    form: (_input, { elicit }) =>
      elicit({ question: 'Who?', schema: z.object({ name: z.string() }) }),
    async url(_input, { elicitUrl }) {
      (await elicitUrl({ question: 'Pay', url: 'https://pay.example' })).complete();
    },
  };
  for (const [name, handler] of Object.entries(handlers)) app.action(name).handler(handler);
  app
    .action('typed')
    .input(z.object({ count: z.number() }))
    .output(z.array(z.number()))
    .strictOutput()
    .handler(({ count }) => [count]);
  const hanging = new EventEmitter();
  app.action('hang').handler((_input, { signal }) => {
    signal.addEventListener('abort', () => hanging.emit('aborted'));
    hanging.emit('started');
    return never();
  });
  return { hanging, actions: [...Object.keys(handlers), 'typed', 'hang'] };
}

/** A client that answers every question, and records all that it is sent. */
function recordingClient() {
  const heard = [];
  const arrivals = new EventEmitter();
  const transport = {
    start: async () => {},
    close: async () => {},
    async send(sent) {
      const message = JSON.parse(JSON.stringify(sent));
      heard.push(message);
      if (!message.method) arrivals.emit('reply', message);
      else if ('id' in message)
        setImmediate(say, { id: message.id, result: ANSWERS[message.method] });
    },
  };
  const say = (message) =>
    transport.onmessage(JSON.parse(JSON.stringify({ jsonrpc: '2.0', ...message })));
  const request = async (message) => {
    const reply = once(arrivals, 'reply');
    say(message);
    return (await reply)[0];
  };
  return { transport, heard, say, request };
}

/** Resolves to the messages that one call brought, through its retries or its cancellation. */
async function transcriptOf(message, client, hanging, usualMeta) {
  const cancel = () =>
    client.say({ method: 'notifications/cancelled', params: { requestId: message.id } });
  // A turn after the SDK's last message, as when a call comes in a read of its own.
  await new Promise(setImmediate);
  const listening = new AbortController();
  const aborted = once(hanging, 'aborted', listening).catch(() => {});
  hanging.once('started', cancel);
  let reply = await Promise.race([client.request(message), aborted]);
  hanging.off('started', cancel);
  listening.abort();
  while (reply?.result?.inputRequests) {
    const { inputRequests, requestState } = reply.result;
    const answers = Object.entries(inputRequests).map(([key, { method }]) => [
      key,
      ANSWERS[method],
    ]);
    const params = { ...message.params, requestState, inputResponses: Object.fromEntries(answers) };
    reply = await client.request({ ...message, params });
  }
  await client.request({ id: 'after', method: 'prompts/list', params: { _meta: usualMeta } });
  return JSON.parse(
    JSON.stringify(client.heard.splice(0)).replace(
      /"(requestState|elicitationId)":"[^"]+"/g,
      '"$1":0',
    ),
  );
}

const rarely = (usual, ...unusual) =>
  fc.oneof({ weight: 12, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...unusual) });

function calls(actions, usualMeta) {
  const action = fc.constantFrom(...actions);
  const input = fc.oneof(
    fc.constantFrom({ count: '2' }, { count: 'x' }),
    fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })),
  );
  const tool = fc.oneof(
    fc.record({ name: action.map((name) => `shop__${name}`), arguments: input }),
    fc.record({
      name: fc.constant('tesseron__invoke_action'),
      arguments: fc.record({ app_id: fc.constant('shop'), action, args: input }),
    }),
  );
  const meta = fc.tuple(
    fc.constantFrom({}, { progressToken: 7 }, { progressToken: 'p', 'client/own': { turn: 1 } }),
    rarely(
      fc.constant({}),
      ...[null, 1.5, {}].map((progressToken) => ({ progressToken })),
      ...['2099-01-01', '2025-11-25', 7, undefined].map((version) => ({
        [`${KEY}protocolVersion`]: version,
      })),
      ...[{}, null, { sampling: 1 }, undefined].map((given) => ({
        [`${KEY}clientCapabilities`]: given,
      })),
      ...[{ name: 7 }, null, { name: 'other', version: '2' }].map((info) => ({
        [`${KEY}clientInfo`]: info,
      })),
      ...['error', 'loud', null].map((level) => ({ [`${KEY}logLevel`]: level })),
      { [`${KEY}related-task`]: 7 },
    ),
  );
  const oddParams = rarely(
    fc.constant({}),
    ...[undefined, 7, 'shop__unknown', 'tesseron__list_actions'].map((name) => ({ name })),
    ...[undefined, null, [], 'text', JSON.parse('{"__proto__":{"a":1}}')].map((given) => ({
      arguments: given,
    })),
    ...[null, [], undefined].map((_meta) => ({ _meta })),
    { task: { ttl: 1 } },
    { requestState: 'made up' },
    { inputResponses: {} },
    { unknown: 1 },
  );
  const head = rarely(
    fc.constantFrom({ id: 0 }, { id: 5 }, { id: 'five' }),
    { id: 1.5 },
    { id: null },
    { id: 2 ** 60 },
    { id: 1, stray: 1 },
    { id: 1, jsonrpc: '1.0' },
  );
  return fc.tuple(head, tool, meta, oddParams).map(([given, params, [own, odd], oddities]) => ({
    method: 'tools/call',
    ...given,
    params: { ...params, _meta: { ...usualMeta, ...own, ...odd }, ...oddities },
  }));
}

test.each([
  ['2025-11-25', CAPABLE],
  ['2024-11-05', {}],
  ['2026-07-28', CAPABLE],
  ['2026-07-28', { elicitation: {} }],
  ['2026-07-28', {}],
])(
  'on %s with %j, a direct call and the SDK send the same messages',
  async (protocolVersion, capabilities) => {
    const settings = settingsFromOptions({ port: 0, notifyBurst: 1e6 });
    const log = createLogger('silent');
    const trusts = new TrustFiles(settings, log.warn);
    const election = new PortElection(settings, log, trusts);
    const memoryOf = (pairings) =>
      new RememberedApps(trusts, pairings, () => election.port, settings, log);
    const parts = { sockets: election, advice: BY_CLAIM_CODE, audit: undefined, memoryOf };
    const { features, close } = createAgentState(parts, settings, log);
    onTestFinished(close);
    await election.settled();

    const [direct, sdkOnly] = [recordingClient(), recordingClient()];
    await serveConnection(features, direct.transport);
    const route = new SdkRoute(features, sdkOnly.transport);
    sdkOnly.transport.onmessage = (message) => route.receive(message);

    const isModern = protocolVersion === '2026-07-28';
    const envelope = {
      [`${KEY}protocolVersion`]: protocolVersion,
      [`${KEY}clientInfo`]: CLIENT,
      [`${KEY}clientCapabilities`]: capabilities,
      [`${KEY}logLevel`]: 'debug',
    };
    const _meta = isModern ? envelope : {};
    for (const client of isModern ? [] : [direct, sdkOnly]) {
      await client.request({
        id: 0,
        method: 'initialize',
        params: { protocolVersion, capabilities, clientInfo: CLIENT },
      });
    }
    const app = useApp();
    const { hanging, actions } = offerActions(app);
    const { claimCode: code } = await app.connect(`ws://127.0.0.1:${election.port}`);
    const claim = { name: 'tesseron__claim_session', arguments: { code }, _meta };
    await direct.request({ id: 0, method: 'tools/call', params: claim });
    for (const client of [direct, sdkOnly]) client.heard.length = 0;

    const take = vi.spyOn(DirectCalls.prototype, 'take');
    onTestFinished(() => take.mockRestore());
    const runs = 120;
    const sameMessages = fc.asyncProperty(calls(actions, _meta), async (message) => {
      const expected = await transcriptOf(message, sdkOnly, hanging, _meta);
      expect(await transcriptOf(message, direct, hanging, _meta)).toEqual(expected);
    });
    await fc.assert(sameMessages, { seed: 7, numRuns: runs });

    const answeredDirectly = take.mock.results.filter(({ value }) => value).length;
    expect(answeredDirectly).toBeGreaterThan(runs / 2);
    expect(answeredDirectly).toBeLessThan(runs);
  },
);
