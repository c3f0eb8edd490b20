import type { ServerEntry } from './config-format.js';

/** How an entry starts a gateway. */
export interface Launch {
  command: string;
  /** The word that names the gateway: a path, a bin or a package. It may be the command. */
  cli: string;
  nodeFlags: string[];
  gatewayFlags: string[];
}

export const ENTRY_NAME = 'tesseron';

const GATEWAY = /(?:^|[\\/])tesseron-mcp(?:\.\w+)?$|^@tesseron\/mcp(?:@.*)?$/;
const NODE = /(?:^|[\\/])node(?:js)?(?:\.exe)?$/i;

/** `undefined` if the entry starts something else, or is not a command with a list of strings. */
export function launchOf(name: string, { fields }: ServerEntry): Launch | undefined {
  const args = fields.get('args') ?? [];
  if (!Array.isArray(args)) return undefined;
  // opencode has the command and its arguments in one list.
  const words = [fields.get('command'), args].flat();
  if (!words.every((word) => typeof word === 'string')) return undefined;

  const [command = ''] = words;
  const isNode = NODE.test(command);
  let at = words.findIndex((word) => GATEWAY.test(word));
  if (at < 0 && isNode && name === ENTRY_NAME) {
    at = words.findIndex((word, index) => index > 0 && !word.startsWith('-'));
  }
  const cli = words[at];
  if (cli === undefined) return undefined;
  const nodeFlags = isNode ? words.slice(1, at) : [];
  return { command, cli, nodeFlags, gatewayFlags: words.slice(at + 1) };
}
