import { isHostedUrl } from '@tesseron/core/internal';

/** Whether the gateway admits this origin by default, and the browser lets it reach loopback. */
export function isLocalOrigin(origin: string): boolean {
  return /^https?:\/\/(([^/]+\.)?localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(origin);
}

/** Why this page cannot connect, whether or not a gateway runs. It is the error's `data`. */
export interface Block {
  blockedBy: 'csp' | 'file' | 'sandbox' | 'webkit' | 'frame';
  /** The cause and the fix, fit to be shown as they are. */
  advice: string;
}

interface FeaturePolicy {
  features(): string[];
  allowsFeature(name: string): boolean;
}

export function blockOf(error: Error | undefined): Block | undefined {
  const data = (error as { data?: Block } | undefined)?.data;
  return data?.blockedBy && data;
}

function frameForbidsLoopback(): boolean {
  const policy = (globalThis.document as { featurePolicy?: FeaturePolicy } | undefined)
    ?.featurePolicy;
  const feature = 'loopback-network';
  return !!policy?.features().includes(feature) && !policy.allowsFeature(feature);
}

/** @param violatesPolicy The page reported a violation of its Content-Security-Policy. */
export function findBlock(url: string, violatesPolicy?: boolean): Block | undefined {
  const { protocol, origin = '' } = globalThis.location ?? {};
  const isPlain = url.startsWith('ws:');
  const block = (blockedBy: Block['blockedBy'], advice: string): Block => ({ blockedBy, advice });
  if (violatesPolicy) {
    return block('csp', `The page's Content-Security-Policy blocks it. Add ${url} to connect-src.`);
  }
  if (protocol === 'file:') {
    return block('file', 'A file:// page cannot connect. Serve its folder on http://localhost.');
  }
  if (globalThis.origin === 'null') {
    return block(
      'sandbox',
      'A sandboxed page has no origin. Add allow-same-origin to its sandbox.',
    );
  }
  // Every browser on WebKit has this vendor, whatever its name.
  if (isPlain && protocol === 'https:' && globalThis.navigator?.vendor?.startsWith('Apple')) {
    return block(
      'webkit',
      'Safari and other WebKit browsers block ws:// from https. Use Chrome or Firefox, http://localhost, or a hosted gateway.',
    );
  }
  if (isPlain && !isLocalOrigin(origin) && frameForbidsLoopback()) {
    return block(
      'frame',
      'This frame may not reach your computer. Its iframe needs allow="loopback-network".',
    );
  }
}

/** Browsers hide why a socket failed, so the likely causes are inferred from where the page is. */
export function explainFailure(url?: string): string {
  const origin = globalThis.location?.origin;
  if (isHostedUrl(url)) return `The gateway may be down. Or it needs --allow-origin ${origin}.`;
  const text = 'No gateway may be running: start tesseron-mcp, or an agent that has it.';
  return origin && !isLocalOrigin(origin)
    ? `${text} Or it needs --allow-origin ${origin}. Or the browser needs local network permission.`
    : text;
}
