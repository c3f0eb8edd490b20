import { messageOf } from '@tesseron/core/internal';
import { printable } from '../helpers/log.js';
import { type InstallContext, inspectClientConfigs } from '../install/index.js';
import { originAdvice } from '../network/origins.js';
import { GRACE_MS, type PortReport } from '../protocol/app-sockets.js';
import type { Settings } from '../settings/table.js';
import { dialLink, JoinRefused } from '../sockets/link/dial.js';
import { VERSION } from '../version.js';

interface Finding {
  text: string;
  isProblem?: boolean;
}

const count = (number: number, noun: string): string =>
  `${number} ${noun}${number === 1 ? '' : 's'}`;

function describeReport({
  pid,
  version,
  agents,
  unclaimed,
  refusedOrigins,
}: PortReport): Finding[] {
  return [
    { text: `Held by a Tesseron gateway ${version}, process ${pid}.` },
    ...agents.map((agent) => ({
      text: `Agent "${agent.name}", process ${agent.pid}: ${count(agent.apps, 'app')} connected, ${agent.away} away.`,
    })),
    { text: `${count(unclaimed, 'app')} waiting for a claim.` },
    ...refusedOrigins.map(({ origin, at }) => ({
      text: `Refused ${origin} ${Math.round((Date.now() - at) / 1000)} s ago. ${originAdvice(origin)}`,
      isProblem: true,
    })),
  ];
}

async function examinePort(settings: Settings): Promise<Finding[]> {
  try {
    const { control, socket } = await dialLink(settings);
    const report = control.request<PortReport>('report', {}, { timeoutMs: GRACE_MS });
    return describeReport(await report.finally(() => socket.destroy()));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') {
      return [
        {
          text: 'Free: no gateway is running. Start your agent, or run tesseron-mcp serve.',
          isProblem: true,
        },
      ];
    }
    const text =
      error instanceof JoinRefused
        ? error.message
        : `Held by another program (${messageOf(error)}). Stop it, or set --port.`;
    return [{ text, isProblem: true }];
  }
}

async function examineConfigs(machine: InstallContext): Promise<Finding[]> {
  const configs = await inspectClientConfigs(machine);
  if (!configs.length)
    return [{ text: 'None names this gateway. Add it with tesseron-mcp install <client>.' }];
  return configs.map(({ client, file, problem }) => ({
    text: `${client}: ${file}${problem ? `: ${problem}` : ''}`,
    isProblem: problem !== undefined,
  }));
}

/** Exits with 0 whatever it finds: the findings are the result. */
export async function runDoctor(settings: Settings, machine: InstallContext): Promise<number> {
  const sections = {
    [`Port ${settings.port}`]: await examinePort(settings),
    'Client configs': await examineConfigs(machine),
  };
  machine.print(`tesseron-mcp ${VERSION} on Node ${process.versions.node}`);
  for (const [title, findings] of Object.entries(sections)) {
    machine.print(`\n${title}`);
    for (const { text, isProblem } of findings)
      machine.print(`  ${isProblem ? '!' : '-'} ${printable(text)}`);
  }
  const problems = Object.values(sections)
    .flat()
    .filter(({ isProblem }) => isProblem).length;
  machine.print(`\n${problems ? count(problems, 'problem') : 'No problems'} found.`);
  return 0;
}
