import {
  type Settings as GatewaySettings,
  SettingsReader,
  secretPath,
  settingsFromOptions,
  UsageError,
  type ValuesOf,
} from '@tesseron/mcp/internal';
import { HOSTED_SETTINGS } from './table.js';

const DEFAULT_PORT = 7477;
export const DAY_MS = 86_400_000;

export type GivenSettings = ValuesOf<typeof HOSTED_SETTINGS>;

/** What was given, with the local gateway's defaults for the rest. */
export type Settings = GatewaySettings &
  GivenSettings & {
    publicUrl: string;
    /** The MCP endpoint, which is also the audience of access tokens. */
    connectorUrl: string;
    rememberMs: number;
  };

export const reader = new SettingsReader(HOSTED_SETTINGS, 'tesseron-hosted');

/** Refuses settings that make sense only together. */
export function checkTogether(given: GivenSettings): void {
  const { publicUrl, tlsCert, tlsKey, userJwks, userIssuer, userAudience, oauthIssuer } = given;
  const refuse = (isWrong: unknown, message: string): void => {
    if (isWrong) throw new UsageError(message);
  };
  refuse(!tlsCert !== !tlsKey, 'Give --tls-cert and --tls-key together.');
  refuse(tlsCert && publicUrl?.startsWith('http:'), 'With --tls-cert, --public-url must be https.');
  refuse(!userJwks !== !userIssuer, 'Give --user-jwks and --user-issuer together.');
  refuse(given.requireUser && !userJwks, '--require-user needs --user-jwks and --user-issuer.');
  refuse(userAudience && !userJwks, '--user-audience needs --user-jwks and --user-issuer.');
  refuse(
    oauthIssuer && !userJwks,
    "--oauth-issuer needs --user-jwks and --user-issuer, to find the tabs of a token's subject.",
  );
}

export const folderOf = ({ stateDir }: GivenSettings): string => secretPath('hosted', stateDir);

/** With no proxy in between, the public URL names the port. */
export function portOf({ port, publicUrl, tlsCert }: GivenSettings): number {
  if (port !== undefined) return port;
  if (!publicUrl || !(tlsCert || publicUrl.startsWith('http:'))) return DEFAULT_PORT;
  return Number(new URL(publicUrl).port || (tlsCert ? 443 : 80));
}

export function completed(given: GivenSettings, port: number): Settings {
  const publicUrl = given.publicUrl ?? `http${given.tlsCert ? 's' : ''}://localhost:${port}`;
  return {
    ...settingsFromOptions({}),
    ...given,
    port,
    publicUrl,
    connectorUrl: `${publicUrl}/mcp`,
    rememberMs: given.rememberDays * DAY_MS,
  };
}
