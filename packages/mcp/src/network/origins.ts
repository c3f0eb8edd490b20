export function isLoopbackHost(host: string): boolean {
  return /^(([^/]+\.)?localhost|127\.0\.0\.1|\[::1\])$/.test(host);
}

/** Local pages, exact entries of the allowlist, and programs, which send no `Origin`. */
export function isOriginAllowed(origin: string | undefined, allowlist: readonly string[]): boolean {
  if (origin === undefined) return true;
  if (!URL.canParse(origin)) return false;
  const { protocol, host, hostname, username } = new URL(origin);
  if (username) return false;
  const isLocal = /^https?:$/.test(protocol) && isLoopbackHost(hostname);
  return isLocal || allowlist.includes(`${protocol}//${host}`);
}

/** What to do about a refused origin. Only an origin that is safe to paste is put in a command. */
export function originAdvice(origin: string): string {
  return /^[a-z][a-z\d+.-]*:\/\/[\w.:[\]-]+$/i.test(origin)
    ? `To admit it, start the gateway with --allow-origin ${origin}`
    : 'Serve the page over http or https, and admit its origin with --allow-origin';
}
