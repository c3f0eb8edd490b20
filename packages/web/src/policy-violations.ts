/**
 * Watches for the Content-Security-Policy blocking a request to `url`, which fails like any other.
 * Call the returned function once the request has settled.
 */
export function watchPolicy(url: string): () => Promise<boolean> {
  let isBlocked = false;
  const note = ({ blockedURI, disposition }: SecurityPolicyViolationEvent): void => {
    // Some browsers report only the origin.
    isBlocked ||= disposition === 'enforce' && `${url}/`.startsWith(blockedURI || ' ');
  };
  if (!globalThis.addEventListener) return async () => false;
  addEventListener('securitypolicyviolation', note);
  return async () => {
    // The report may be queued behind the failure.
    await new Promise((resolve) => setTimeout(resolve));
    removeEventListener('securitypolicyviolation', note);
    return isBlocked;
  };
}
