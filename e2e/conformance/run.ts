import { GatewayProcess } from '../support/gateway-process.js';
import { connectClient } from '../support/mcp-client.js';
import { freePort } from '../support/ports.js';
import { runAuthorization } from './authorization.js';
import { EXPECTED_ON_2026_07_28 } from './expected-failures.js';
import { createFixtureApp } from './fixture-app.js';
import { installSuites, requiredScenarios, runSuite, type SuiteRun } from './suite.js';
import { type ExpectedFailures, judge } from './verdict.js';

interface ScenarioSet {
  title: string;
  /** Its name in suites/package.json. */
  suite: string;
  requirements?: string;
  scenarios: number;
  expected: ExpectedFailures;
  run?: (suite: string, args: string[]) => Promise<SuiteRun>;
}

const SETS: ScenarioSet[] = [
  { title: '2025-11-25 (suite 0.1.16)', suite: 'suite-2025', scenarios: 30, expected: {} },
  {
    title: '2026-07-28 (suite 0.2.0-alpha.12)',
    suite: 'suite-2026',
    requirements: '2026-07-28',
    scenarios: 37,
    expected: EXPECTED_ON_2026_07_28,
  },
  {
    title: 'Authorization, hosted (suite 0.2.0-alpha.12)',
    suite: 'suite-2026',
    scenarios: 2,
    expected: {},
    run: runAuthorization,
  },
];

// The suite sends no token, calls tools by bare names, and cannot claim, so it must find them listed.
const SERVE = ['serve', '--http-port', '0', '--no-auth', '--bare-names', '--tool-surface', 'both'];

/** A new gateway, with the fixture paired as any app is: a client presents its code. */
async function withGateway<Result>(use: (url: string) => Promise<Result>): Promise<Result> {
  const port = await freePort();
  const gateway = new GatewayProcess([...SERVE, '--port', `${port}`]);
  const app = createFixtureApp();
  try {
    const url = await gateway.printed(/(http:\S+\/mcp)/);
    const { claimCode: code } = await app.connect(`ws://127.0.0.1:${port}`);
    const client = await connectClient({ url }, { era: 'modern' });
    const claim = await client.callTool({ name: 'tesseron__claim_session', arguments: { code } });
    await client.close();
    if (claim.isError) throw new Error(`The claim failed: ${JSON.stringify(claim.content)}`);
    return await use(url);
  } finally {
    await app.disconnect();
    await gateway.stop();
  }
}

const runServer = (suite: string, args: string[]): Promise<SuiteRun> =>
  withGateway((url) => runSuite(suite, ['server', '--url', url, ...args]));

/** Prints what did not pass, and returns the line of counts. */
async function check({
  title,
  suite,
  requirements,
  scenarios,
  expected,
  run = runServer,
}: ScenarioSet): Promise<string> {
  console.log(`Running ${title}.`);
  const args = requirements ? ['--requirements', requirements] : [];
  const { results, output } = await run(suite, args);
  const names = requirements ? await requiredScenarios(suite, requirements) : [...results.keys()];
  const scored = new Map(names.map((name) => [name, results.get(name) ?? []]));
  const { passed, failedAsExpected, notes, faults } = judge(scored, expected);
  if (names.length !== scenarios) {
    faults.push(`${names.length} scenarios ran in place of ${scenarios}:\n${output}`);
  }
  for (const note of notes) console.log(`  expected  ${note}`);
  for (const fault of faults) console.log(`  FAILED    ${fault}`);
  if (faults.length) process.exitCode = 1;
  const others = scenarios - passed - failedAsExpected;
  return `${title}: ${passed} of ${scenarios} passed, ${failedAsExpected} failed as expected, ${others} unexpected`;
}

installSuites();
const counts: string[] = [];
for (const set of SETS) counts.push(await check(set));
console.log(`\n${counts.join('\n')}`);
