// The digit is the version of what is stored.
const KEY = 'tesseron-inspector-1-token';

/** The token in a link that `tesseron-mcp serve` printed. */
export function tokenInLink(link: string): string | undefined {
  const encoded = /#token=(.*)$/.exec(link)?.[1];
  try {
    return encoded && decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

/** Takes the token out of the address bar and the tab's history. */
export function takeTokenFromAddress(): string | undefined {
  const token = tokenInLink(location.hash);
  if (token !== undefined) history.replaceState(null, '', location.pathname);
  return token || undefined;
}

export function storedToken(): string | undefined {
  try {
    return sessionStorage.getItem(KEY) ?? undefined;
  } catch {
    return undefined;
  }
}

export function storeToken(token: string): void {
  try {
    sessionStorage.setItem(KEY, token);
  } catch {
    // With storage blocked, the page asks again after a reload.
  }
}
