import { spawnSync } from 'node:child_process';
import { networkInterfaces } from 'node:os';

// The agents contact their makers by default. So they run, with the model, the gateway and the app,
// where there is no network but loopback. The process namespace ends whatever they leave running.
const NAMESPACES = ['--map-root-user', '--net', '--pid', '--mount-proc', '--fork', '--kill-child'];
const WITH_LOOPBACK = ['sh', '-c', 'ip link set lo up && "$@"', 'sh'];

export const SYSTEM_PATH = '/usr/sbin:/usr/bin:/sbin:/bin';

/** Set only by `runIsolated`, so that a machine which merely is offline does not pass for isolated. */
const MARK = 'AGENT_TESTS_ISOLATED';

/** Why there can be no namespace here, or `undefined` if there can. */
export function obstacleToIsolation(): string | undefined {
  if (process.platform !== 'linux') return 'only Linux has network namespaces';
  const { status, error, stderr } = spawnSync(
    'unshare',
    [...NAMESPACES, ...WITH_LOOPBACK, 'true'],
    {
      env: { PATH: SYSTEM_PATH },
      encoding: 'utf8',
    },
  );
  if (status === 0) return undefined;
  return `${error?.message ?? stderr.trim()}. It takes unshare (util-linux), ip (iproute2) and the right to make user namespaces`;
}

/** Runs a command with loopback alone and no variables but these. Returns its exit code. */
export function runIsolated(command: string[], env: Record<string, string>): number {
  const { status } = spawnSync('unshare', [...NAMESPACES, ...WITH_LOOPBACK, ...command], {
    env: { ...env, PATH: SYSTEM_PATH, [MARK]: 'true' },
    stdio: 'inherit',
  });
  return status ?? 1;
}

export function assertIsolated(): void {
  if (process.env[MARK] && Object.keys(networkInterfaces()).join() === 'lo') return;
  throw new Error('Real agents run only with loopback alone. Use npm run test:agents.');
}
