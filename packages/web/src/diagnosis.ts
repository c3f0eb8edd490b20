/** Whether the gateway admits this origin by default, and the browser lets it reach loopback. */
export function isLocalOrigin(origin: string): boolean {
  return /^https?:\/\/(([^/]+\.)?localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(origin);
}

/** Browsers hide why a socket failed, so the likely causes are inferred from where the page is. */
export function explainFailure(url: string): string {
  const origin = globalThis.location?.origin;
  let text = 'No gateway may be running: start tesseron-mcp, or an agent that has it.';
  if (origin && !isLocalOrigin(origin)) {
    text += ` Or it needs --allow-origin ${origin}. Or the browser needs local network permission.`;
  }
  if (origin?.startsWith('https:') && url.startsWith('ws:')) {
    text += ' Safari blocks ws:// from https.';
  }
  return text;
}
