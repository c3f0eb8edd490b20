import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import type { Settings } from '../settings/settings.js';

/** One IPv6 subscriber has a whole /64. */
function networkOf(address: string): string {
  const ipv4 = /^(?:::ffff:)?(\d+(?:\.\d+){3})$/i.exec(address)?.[1];
  if (ipv4) return ipv4;
  const [head = [], tail = []] = address.split('::').map((half) => (half ? half.split(':') : []));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  const groups = [...head, ...zeros, ...tail].slice(0, 4);
  return `${groups.map((group) => Number.parseInt(group, 16).toString(16)).join(':')}::/64`;
}

/** Whom the limits for an address count against. A client can write all but the header's last entries. */
export function clientAddress(
  { headers, socket }: IncomingMessage,
  { trustProxy, proxyHops }: Pick<Settings, 'trustProxy' | 'proxyHops'>,
): string {
  const entry = trustProxy ? `${headers['x-forwarded-for']}`.split(',').at(-proxyHops) : undefined;
  // Some proxies add the port.
  const forwarded = entry?.trim().replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, '$1$3') ?? '';
  return networkOf(isIP(forwarded) ? forwarded : (socket.remoteAddress ?? '::'));
}
