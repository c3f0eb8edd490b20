import { setTimeout as sleep } from 'node:timers/promises';
import { tesseron } from '@tesseron/server';
import { z } from 'zod';

/** @type {string[]} */
const queue = [];

tesseron.app({ id: 'jobs', name: 'Job queue' });

tesseron
  .action('add')
  .describe('Add a job to the queue')
  .input(z.object({ name: z.string().min(1) }))
  .handler(({ name }) => ({ position: queue.push(name) }));

tesseron
  .action('run')
  .describe('Run every job that is waiting')
  .handler(async (_, ctx) => {
    const ran = [];
    while (queue.length) {
      const percent = (100 * ran.length) / (ran.length + queue.length);
      ctx.progress({ message: `Running ${queue[0]}`, percent });
      // The job's real work goes here. A cancelled call leaves the rest in the queue.
      await sleep(100, undefined, { signal: ctx.signal });
      ran.push(...queue.splice(0, 1));
    }
    return { ran };
  });

tesseron
  .resource('queue')
  .describe('The jobs that are waiting')
  .read(() => queue);

let lastLine = '';
tesseron.subscribe(({ claimCode, agent, error }) => {
  let line = error?.message ?? lastLine;
  if (claimCode) line = `Give your agent the Tesseron claim code ${claimCode}`;
  if (agent) line = `Connected to ${agent.name}`;
  if (line !== lastLine) console.log(line);
  lastLine = line;
});

// `keep` leaves the pairing remembered, so the next start needs no code.
process.once('SIGINT', () => tesseron.disconnect({ keep: true }).then(() => process.exit()));

const { TESSERON_PORT = 7475 } = process.env;
const options = { reconnect: true, remember: true };
await tesseron.connect(`ws://localhost:${TESSERON_PORT}`, options).catch((error) => {
  // Only Ctrl-C or a refusal that would come again ends the retries.
  if (tesseron.getState().status === 'error') throw error;
});
