import { SettingsReader } from './reader.js';
import { SETTINGS, type Settings } from './table.js';

const reader = new SettingsReader(SETTINGS, 'tesseron-mcp');

/** From `createGateway`'s options, checked as flags are. */
export const settingsFromOptions = (options: Partial<Settings>): Settings =>
  reader.fromOptions(options);

export const settingsFromCommandLine = (argv: string[], env: NodeJS.ProcessEnv): Settings =>
  reader.fromCommandLine(argv, env);
