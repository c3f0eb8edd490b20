import { flagOf, GENERAL, HTTP, LIMITS, SETTINGS, type SettingName } from '../settings/table.js';

const USAGE = `Offers the apps that you pair to an AI agent, over MCP.

Usage:
  tesseron-mcp [options]           Serve MCP on stdio. This is what an agent starts.
  tesseron-mcp serve [options]     Serve MCP over HTTP, with the inspector.
  tesseron-mcp install <client>    Add this gateway to a client. See install --help.
  tesseron-mcp doctor [options]    Say who holds the port, and what is wrong.
  tesseron-mcp apps [options]      List the remembered apps.
  tesseron-mcp forget <app id>     Forget one, so that it needs a code again.
  tesseron-mcp --help | --version

Each option is also a variable: --http-port is TESSERON_HTTP_PORT.
The exception is --allow-origin, which is TESSERON_ORIGIN_ALLOWLIST.`;

const COLUMN = 32;

function row(name: SettingName): string {
  const { kind, fallback, help } = SETTINGS[name];
  const usage = `  ${flagOf(name)} ${kind.placeholder ?? ''}`.trimEnd();
  const gap = usage.length < COLUMN ? ' '.repeat(COLUMN - usage.length) : `\n${' '.repeat(COLUMN)}`;
  const shown = typeof fallback === 'number' || typeof fallback === 'string';
  return `${usage}${gap}${help}${shown ? ` (${fallback})` : ''}${kind.repeats ? ' (repeatable)' : ''}`;
}

export function helpText(): string {
  const section = (title: string, group: object): string =>
    [`${title}:`, ...(Object.keys(group) as SettingName[]).map(row)].join('\n');
  return [
    USAGE,
    section('Options', GENERAL),
    section('For serve', HTTP),
    section('Limits', LIMITS),
  ].join('\n\n');
}
