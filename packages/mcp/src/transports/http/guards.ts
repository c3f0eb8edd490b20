import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { sameSecret } from '../../helpers/secrets.js';
import { isLoopbackAddress } from '../../network/listen.js';
import { isLoopbackHost, isOriginAllowed, originAdvice } from '../../network/origins.js';
import type { Settings } from '../../settings/table.js';
import { Problem } from './problem.js';

/** A page that has rebound its DNS name to this machine still sends that name. */
export function checkHost({ host = '' }: IncomingHttpHeaders, settings: Settings): void {
  const name = /^(\[[\da-f:.]+\]|[\w.-]+)(:\d+)?$/i.exec(host)?.[1]?.toLowerCase() ?? '';
  const isOwnAddress = !isLoopbackAddress(settings.host) && isIP(name.replace(/[[\]]/g, '')) !== 0;
  const named = [...settings.allowHost, settings.host];
  if (isLoopbackHost(name) || isOwnAddress || named.includes(name)) return;
  throw new Problem(403, 'This Host is not allowed. Use localhost, or name it with --allow-host.');
}

export function checkOrigin({ origin, host }: IncomingHttpHeaders, settings: Settings): void {
  // The inspector's own origin is as trustworthy as the Host that has just been checked.
  if (origin === undefined || origin === `http://${host}`) return;
  if (isOriginAllowed(origin, settings.allowOrigin)) return;
  throw new Problem(403, `This Origin is not allowed. ${originAdvice(origin)}`);
}

export function checkToken({ authorization = '' }: IncomingHttpHeaders, token: string): void {
  const given = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (given !== undefined && sameSecret(given, token)) return;
  throw new Problem(
    401,
    'Send "Authorization: Bearer <token>". tesseron-mcp serve says where the token is when it starts.',
    { 'www-authenticate': `Bearer realm="tesseron"${given ? ', error="invalid_token"' : ''}` },
  );
}
