import { CLI } from '../e2e/support/gateway-process.js';
import { freePort } from '../e2e/support/ports.js';
import { Driver, type Revision } from './driver.js';
import { firstLine, program, startNode } from './processes.js';

/** Something that stands between an agent and an app, and can be measured. */
export interface Subject {
  name: string;
  /** What its driver speaks. The default is 2025-11-25. */
  revision?: Revision;
  /** Node's arguments to start it, with apps on `port`. */
  command(port: number): (string | number)[];
  /** Starts an echo app and connects it. Resolves to the name of its tool. */
  connectApp(driver: Driver, port: number): Promise<string>;
}

/** A subject that is ready for calls. */
export interface Setup {
  driver: Driver;
  port: number;
  tool: string;
}

export const FLOOR: Subject = {
  name: 'floor',
  command: (port) => [program('floor-relay'), port],
  async connectApp(_driver, port) {
    await firstLine(startNode([program('floor-app'), port]));
    return 'echo';
  },
};

export async function claimAll(driver: Driver, codes: string): Promise<void> {
  for (const code of codes.split(' ')) await driver.call('tesseron__claim_session', { code });
}

export function tesseronWith(apps: number): Subject {
  return {
    name: 'Tesseron',
    command: (port) => [CLI, '--port', port],
    async connectApp(driver, port) {
      await claimAll(driver, await firstLine(startNode([program('echo-apps'), port, apps])));
      return 'bench__echo';
    },
  };
}

export const TESSERON: Subject = tesseronWith(1);

export async function startServer(subject: Subject, port?: number): Promise<Omit<Setup, 'tool'>> {
  const chosen = port ?? (await freePort());
  const driver = new Driver(subject.command(chosen), subject.revision);
  await driver.initialize();
  // As every client does. By its answer the port is open too.
  await driver.request('tools/list');
  return { driver, port: chosen };
}

export async function setUp(subject: Subject, port?: number): Promise<Setup> {
  const server = await startServer(subject, port);
  return { ...server, tool: await subject.connectApp(server.driver, server.port) };
}
