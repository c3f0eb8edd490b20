import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { BlockList, isIP } from 'node:net';
import { messageOf } from '@tesseron/core/internal';

export const MAX_DOCUMENT_BYTES = 16_384;
const TIMEOUT_MS = 5000;

/** The document could not be fetched, which may pass. */
export class DocumentError extends Error {}

/** Gives every address of a host name. */
export type Resolver = (hostname: string) => Promise<string[]>;

export const systemResolver: Resolver = async (hostname) =>
  (await lookup(hostname, { all: true })).map(({ address }) => address);

function blockList(subnets: string[]): BlockList {
  const list = new BlockList();
  for (const [network = '', bits] of subnets.map((subnet) => subnet.split('/'))) {
    list.addSubnet(network, Number(bits), isIP(network) === 4 ? 'ipv4' : 'ipv6');
  }
  return list;
}

// IANA's special-purpose ranges, and multicast. Of IPv6, only global unicast is public at all.
const SPECIAL = blockList([
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12'],
  ...['192.0.0.0/24', '192.0.2.0/24', '192.88.99.0/24', '192.168.0.0/16', '198.18.0.0/15'],
  ...['198.51.100.0/24', '203.0.113.0/24', '224.0.0.0/3'],
  ...['2001::/23', '2001:db8::/32', '2002::/16', '3fff::/20'],
]);
const GLOBAL_UNICAST = blockList(['2000::/3']);

export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !SPECIAL.check(address, 'ipv4');
  return (
    isIP(address) === 6 && GLOBAL_UNICAST.check(address, 'ipv6') && !SPECIAL.check(address, 'ipv6')
  );
}

async function readWhole(response: IncomingMessage): Promise<Buffer> {
  let body = Buffer.alloc(0);
  for await (const chunk of response) {
    body = Buffer.concat([body, chunk]);
    if (body.length > MAX_DOCUMENT_BYTES) throw new Error('The document is too large.');
  }
  return body;
}

/**
 * Fetches a URL that a stranger has named. The addresses are checked before any connection, and
 * only those are dialled, so a second answer from DNS changes nothing. No redirect is followed.
 */
export function documentFetcher(resolve: Resolver, allowedHosts: string[]) {
  const fetchDocument = async (target: string | URL | Request): Promise<Response> => {
    const url = new URL(target instanceof Request ? target.url : target);
    if (url.protocol !== 'https:') throw new Error('A client document must be on https.');
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const late = once(signal, 'abort').then((): string[] => []);
    const found = isIP(host) ? [host] : await Promise.race([resolve(host), late]);
    if (!found.length || !(allowedHosts.includes(host) || found.every(isPublicAddress))) {
      throw new Error(`${host} has no public address. See --allow-client-host.`);
    }
    const addresses: LookupAddress[] = found.map((address) => ({ address, family: isIP(address) }));
    const sent = request(url, {
      signal,
      agent: false,
      headers: { accept: 'application/json', 'user-agent': 'tesseron-hosted' },
      lookup: (_name, { all }, done) =>
        all ? done(null, addresses) : done(null, `${found[0]}`, isIP(`${found[0]}`)),
    }).end();
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    // From here on, a failure shows in the response.
    sent.on('error', () => {});
    if (response.statusCode !== 200) {
      sent.destroy();
      throw new Error(`${host} answered with status ${response.statusCode}.`);
    }
    const headers = { 'cache-control': response.headers['cache-control'] ?? '' };
    return new Response(new Uint8Array(await readWhole(response)), { headers });
  };
  return (target: string | URL | Request): Promise<Response> =>
    fetchDocument(target).catch((error) => {
      throw new DocumentError(messageOf(error));
    });
}
