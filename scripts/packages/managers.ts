import { toolBinary, toolFile } from './tools.js';

/** The commands of one package manager, as run in a project. */
export interface Manager {
  add: string[];
  /** Runs a file that imports the packages. */
  runtime: string[];
  gateway: string[];
}

const NODE = process.execPath;
const USUAL = { runtime: [NODE], gateway: ['node_modules/.bin/tesseron-mcp'] };

export const NPM: Manager = {
  ...USUAL,
  add: ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline'],
};

export function otherManagers(): Record<string, Manager> {
  const yarn = [NODE, toolFile('yarn-4/bin/yarn.js')];
  const bun = toolBinary('@oven', 'bin/bun');
  return {
    'pnpm 10': { ...USUAL, add: [NODE, toolFile('pnpm-10/bin/pnpm.cjs'), 'add'] },
    'pnpm 12': { ...USUAL, add: [toolBinary('@pnpm', 'pnpm'), 'add'] },
    'yarn 1': { ...USUAL, add: [NODE, toolFile('yarn-1/bin/yarn.js'), 'add'] },
    // Plug'n'Play has no node_modules, so only Yarn can start a program.
    'yarn 4': {
      add: [...yarn, 'add'],
      runtime: [...yarn, 'node'],
      gateway: [...yarn, 'tesseron-mcp'],
    },
    bun: { ...USUAL, add: [bun, 'add'], runtime: [bun, '--no-install'] },
  };
}

/** Every manager's settings, by file: our scope goes to one registry, and all else to another. */
export function settingsFiles(ours: string, others: string, cache: string): Record<string, string> {
  const yarn4 = {
    npmRegistryServer: others.replace(/\/$/, ''),
    npmScopes: { tesseron: { npmRegistryServer: ours.replace(/\/$/, '') } },
    unsafeHttpWhitelist: ['127.0.0.1'],
    enableTelemetry: false,
    globalFolder: cache,
  };
  return {
    '.npmrc': `registry=${others}\n@tesseron:registry=${ours}\nupdate-notifier=false\n`,
    '.yarnrc': `registry "${others}"\ncache-folder ${JSON.stringify(cache)}\ndisable-self-update-check true\n`,
    '.yarnrc.yml': JSON.stringify(yarn4),
    'pnpm-workspace.yaml': JSON.stringify({ storeDir: cache, updateNotifier: false }),
    'bunfig.toml': `telemetry = false\n[install.cache]\ndir = ${JSON.stringify(cache)}\n`,
  };
}
