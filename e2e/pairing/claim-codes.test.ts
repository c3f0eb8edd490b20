import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useAgent, useApp } from '../support/fixtures.js';
import { useEmbeddedAgent } from './support/embedded-agent.js';
import { helloRaw, pairRaw } from './support/raw.js';
import { useFolder } from './support/scratch.js';

const ALPHABET = 'ABCDEFGHJKMNPQRSTUVWXYZ23456789';
// No code has an O or a zero.
const WRONG = 'O0O0-O0';

test('codes are distinct, shown as XXXX-XX, and use the whole alphabet and nothing else', async () => {
  const { url } = await useEmbeddedAgent();
  const greeted = await Promise.all(Array.from({ length: 120 }, () => helloRaw(url)));
  const codes = greeted.map(({ welcome }) => welcome.claimCode);
  for (const code of codes) expect(code).toMatch(/^\w{4}-\w{2}$/);
  expect(new Set(codes).size).toBe(codes.length);
  expect(new Set(codes.join('').replaceAll('-', ''))).toEqual(new Set(ALPHABET));
});

test('a code works however it is typed, and only once', async () => {
  const agent = await useEmbeddedAgent({ maxWrongCodes: 100 });
  const typings = [
    (code) => code.toLowerCase(),
    (code) => code.replace('-', ''),
    (code) => ` ${[...code].join(' ')}\n`,
    (code) => code.replace('-', '\u2013'),
    (code) => code.replace('-', '\u00a0\u2212\u00a0'),
    (code) => `“${code}”.`,
    (code) => `**\`${code}\`**`,
    (code) => code.replace(/./g, (each) => String.fromCharCode(each.charCodeAt(0) + 0xfee0)),
  ];
  for (const type of typings) {
    const { claimCode } = (await helloRaw(agent.url)).welcome;
    expect((await agent.claim(type(claimCode))).isError, type(claimCode)).toBeFalsy();
    expect((await agent.claim(claimCode)).code).toBe(-32009);
  }
});

test('part of a code, more than a code and no code pair nothing', async () => {
  const agent = await useEmbeddedAgent();
  const { claimCode } = (await helloRaw(agent.url)).welcome;
  for (const typed of [claimCode.slice(0, -1), `${claimCode}A`, '', '-', '__proto__']) {
    expect((await agent.claim(typed)).code).toBe(-32009);
  }
  expect((await agent.claim(claimCode)).value.app_id).toBe('raw');
});

test('of two agents given one code at once, exactly one gets the app', async () => {
  const first = await useEmbeddedAgent();
  const second = await useEmbeddedAgent({ port: first.port });
  const { claimCode } = (await helloRaw(first.url)).welcome;
  const replies = await Promise.all([second.claim(claimCode), first.claim(claimCode)]);
  expect(replies.map(({ code }) => code).sort()).toEqual([-32009, undefined]);
});

test('the app is told who claimed it, and what that agent can do', async () => {
  const agent = await useEmbeddedAgent({}, { name: 'editor', onSample: () => '' });
  const { app, welcome } = await pairRaw(agent);
  expect(welcome.agent).toEqual({ id: 'pending', name: 'Awaiting agent' });
  expect(app.frames.at(-1).params).toMatchObject({
    agent: { name: 'editor' },
    claimedAt: expect.any(Number),
    agentCapabilities: { sampling: true, elicitation: false },
  });
});

test('no code or resume token reaches the agent, the log or the audit log', async () => {
  const auditLog = join(useFolder(), 'audit.log');
  const agent = await useAgent({ args: ['--log-level', 'debug', '--audit-log', auditLog] });
  let stdout = '';
  agent.gateway.child.stdout.on('data', (chunk) => {
    stdout += chunk;
  });
  const unclaimed = await helloRaw(agent.url);
  const claimed = await pairRaw(agent);
  await agent.claim(claimed.welcome.claimCode);
  await agent.claim(`${unclaimed.welcome.claimCode} please`);
  await agent.call('tesseron__claim_session', { code: [unclaimed.welcome.claimCode] });
  await agent.call('tesseron__list_actions');
  await agent.close();

  const written = [stdout, agent.gateway.stderr, readFileSync(auditLog, 'utf8')];
  for (const text of written) {
    expect(text).toContain('raw');
    for (const { claimCode, resumeToken } of [unclaimed.welcome, claimed.welcome]) {
      expect(text).not.toMatch(new RegExp(claimCode.replace('-', '-?')));
      expect(text).not.toContain(resumeToken);
    }
  }
});

test('nine wrong codes cost nothing; after ten, this agent alone is refused a right one', async () => {
  const agent = await useEmbeddedAgent();
  const other = await useEmbeddedAgent({ port: agent.port });
  for (let guess = 0; guess < 9; guess++) await agent.claim(WRONG);
  await pairRaw(agent);
  await agent.claim(WRONG);

  const { claimCode } = (await helloRaw(agent.url)).welcome;
  const refused = await agent.claim(claimCode);
  expect(refused.code).toBe(-32009);
  expect(refused.text).toMatch(/another \d\d s.*--max-wrong-codes/);
  expect((await other.claim(claimCode)).value.app_id).toBe('raw');
});

test('a burst of guesses gets no more tries than guesses made in turn', async () => {
  const { port } = await useEmbeddedAgent();
  const agent = await useEmbeddedAgent({ port });
  const { claimCode } = (await helloRaw(agent.url)).welcome;
  const guesses = [...Array(50).fill(WRONG), claimCode];
  const replies = await Promise.all(guesses.map((guess) => agent.claim(guess)));
  expect(replies.filter(({ text }) => text.includes('--max-wrong-codes'))).toHaveLength(41);
  expect(await agent.toolNames()).not.toContain('raw__act');
});

test('the refusal ends, however often the agent asks meanwhile', async () => {
  const agent = await useEmbeddedAgent({ maxWrongCodes: 1, wrongCodeMs: 500 });
  const { claimCode } = (await helloRaw(agent.url)).welcome;
  const [, refused] = await Promise.all([agent.claim(WRONG), agent.claim(claimCode)]);
  expect(refused.text).toContain('--max-wrong-codes');
  await expect.poll(async () => (await agent.claim(claimCode)).value.app_id).toBe('raw');
});

test('an agent that repeats its own claim is told that the app is paired', async () => {
  const agent = await useAgent();
  const { claimCode } = await useApp('todos').connect(agent.url);
  await agent.claim(claimCode);
  expect((await agent.claim(claimCode)).text).toMatch(/works once.*Paired apps: todos/);
});
