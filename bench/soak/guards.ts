import { ServerTesseronClient } from '@tesseron/server';
import type { Agent } from '../../e2e/support/agent.js';
import { RawApp } from '../../e2e/support/raw-app.js';
import { BAD_INPUTS, type BadInput } from './bad-inputs.js';
import { HEAP_CAP_MIB, memoryOf, startGateway } from './gateways.js';
import { check, figure, heading, mib } from './report.js';

// Far more than it takes, so that a busy machine passes and a stall does not.
const SLOWEST_CALL_MS = 10_000;

/** Sends the input while another app of the same agent is called without a pause. */
async function tryInput({ name, refusal, send }: BadInput, agent: Agent): Promise<void> {
  const others = { calls: 0, failed: 0, slowestMs: 0 };
  let sending = true;
  const callOthers = async (): Promise<void> => {
    while (sending) {
      const startedAt = performance.now();
      const { text } = await agent.call('steady__greet');
      others.slowestMs = Math.max(others.slowestMs, performance.now() - startedAt);
      others[text === 'hello' ? 'calls' : 'failed']++;
    }
  };
  const opened: RawApp[] = [];
  const open = async (origin?: string): Promise<RawApp> => {
    const app = await RawApp.open(agent.url, { origin });
    opened.push(app);
    return app;
  };

  const startedAt = performance.now();
  const refused = send(agent, open).finally(() => {
    sending = false;
  });
  const [words] = await Promise.all([refused, callOthers()]);
  const ms = Math.round(performance.now() - startedAt);
  for (const app of opened) app.send({ method: 'tesseron/goodbye' });
  await Promise.all(opened.map(({ closed }) => closed));

  const { calls, failed, slowestMs } = others;
  const isRefused = refusal.test(words);
  check(
    name,
    `${isRefused ? 'stopped' : 'NOT STOPPED'} in ${ms} ms; other app: ${calls} calls, ${failed} failed, slowest ${Math.round(slowestMs)} ms`,
    isRefused && !failed && slowestMs < SLOWEST_CALL_MS,
  );
}

export async function runGuards(port: number): Promise<void> {
  const agents = {
    'holds the port': await startGateway(port),
    'joined another': await startGateway(port),
  };
  for (const [role, agent] of Object.entries(agents)) {
    heading(`Bad input to a gateway that ${role}, with its heap capped at ${HEAP_CAP_MIB} MiB`);
    const steady = new ServerTesseronClient().app({ id: 'steady', name: 'Steady' });
    steady.action('greet').handler(() => 'hello');
    await agent.claim((await steady.connect(agent.url)).claimCode);
    for (const input of BAD_INPUTS) await tryInput(input, agent);
    await steady.disconnect();
    figure('peak resident memory, in MiB', mib((await memoryOf(agent)).peakResident));
  }
  await Promise.all(Object.values(agents).map((agent) => agent.close()));
}
