/** Whether the gateway admits this origin by default, and the browser lets it reach loopback. */
export function isLocalOrigin(origin: string): boolean {
  return /^https?:\/\/(([^/]+\.)?localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(origin);
}

/** Browsers hide why a socket failed, so the likely causes are inferred from where the page is. */
export function explainFailure(url: string): string {
  const origin = globalThis.location?.origin;
  let text = 'No gateway may be running: start your agent with tesseron-mcp added.';
  if (origin && !isLocalOrigin(origin)) {
    text += ` Or it refused this origin: start it with --allow-origin ${origin}. Or the browser denied local network access: allow it in the site settings.`;
  }
  if (origin?.startsWith('https:') && url.startsWith('ws:')) {
    text += ' Safari blocks ws:// from https pages, as all browsers do beyond localhost.';
  }
  return text;
}
