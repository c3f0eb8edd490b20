import { GatewayProcess } from '../../e2e/support/gateway-process.js';
import { freePort } from '../../e2e/support/ports.js';
import { REVISIONS, type Revision } from '../driver.js';
import { alternate, inLanes, medianMs } from '../rounds.js';
import { Deployment, startRedis, startTabs, type Tabs } from './deployment.js';
import { HttpDriver } from './http-driver.js';
import { stopLater } from './started.js';
import { type Line, timesLine } from './table.js';

const CALLS_IN_A_ROUND = 30;
const WARM_UP_CALLS_FOR_A_ROUND = 60;
const WARM_UP_LANES = 8;
const LOCAL_TOKEN = 'bench';

/** Each driver's median time for an echo, in milliseconds. */
export async function callTimes(drivers: HttpDriver[], rounds: number): Promise<number[]> {
  for (const driver of drivers) {
    await inLanes(rounds * WARM_UP_CALLS_FOR_A_ROUND, WARM_UP_LANES, () => driver.echo());
  }
  return alternate(drivers, rounds, (driver) => medianMs(CALLS_IN_A_ROUND, () => driver.echo()));
}

/** Starts `tesseron-mcp serve` with one app. Gives a function that makes its agents. */
async function serveLocally(tabs: Tabs): Promise<(revision: Revision) => Promise<HttpDriver>> {
  const [appPort, httpPort] = [await freePort(), await freePort()];
  const flags = ['--port', `${appPort}`, '--http-port', `${httpPort}`, '--token', LOCAL_TOKEN];
  await stopLater(new GatewayProcess(['serve', ...flags])).printed(/Inspector: /);
  const connect = async (revision: Revision): Promise<HttpDriver> => {
    const driver = new HttpDriver(LOCAL_TOKEN, revision, () => httpPort);
    await driver.initialize();
    return driver;
  };
  const code = await tabs.ask('openLocal', `ws://127.0.0.1:${appPort}`);
  await (await connect('2026-07-28')).call('tesseron__claim_session', { code });
  return connect;
}

export async function* againstLocal({ rounds }: { rounds: number }): AsyncGenerator<Line> {
  const tabs = startTabs();
  const connectLocally = await serveLocally(tabs);
  const embedded = await Deployment.start(1);
  const withRedis = await Deployment.start(1, await startRedis());
  for (const revision of REVISIONS) {
    const drivers = [
      await connectLocally(revision),
      await embedded.place(tabs, revision),
      await withRedis.place(tabs, revision),
    ];
    const [local = NaN, ...hosted] = await callTimes(drivers, rounds);
    for (const [at, engine] of ['embedded', 'with Redis'].entries()) {
      const figure = `A call on one node, ${engine}, against \`serve\`, ${revision}`;
      yield timesLine(figure, 1.3, [local, hosted[at] ?? NaN]);
    }
  }
}

export async function* acrossNodes({ rounds }: { rounds: number }): AsyncGenerator<Line> {
  const tabs = startTabs();
  const one = await Deployment.start(1, await startRedis());
  const two = await Deployment.start(2, await startRedis());
  for (const revision of REVISIONS) {
    const drivers = [
      await one.place(tabs, revision),
      await two.place(tabs, revision, { tab: 1, owner: 0, request: 0 }),
      await two.place(tabs, revision, { tab: 1, owner: 0, request: 1 }),
    ];
    const [together = NaN, apart = NaN, forwarded = NaN] = await callTimes(drivers, rounds);
    yield timesLine(`The tab on another node, against one node, ${revision}`, 2, [together, apart]);
    yield timesLine(`The same, with the request forwarded too, ${revision}`, 2, [
      together,
      forwarded,
    ]);
  }
}
