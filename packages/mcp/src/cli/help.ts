import { helpSection } from '../settings/reader.js';
import { GENERAL, HTTP, LIMITS } from '../settings/table.js';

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

export function helpText(): string {
  return [
    USAGE,
    helpSection('Options', GENERAL),
    helpSection('For serve', HTTP),
    helpSection('Limits', LIMITS),
  ].join('\n\n');
}
