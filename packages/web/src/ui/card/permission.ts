// The second is what Chrome called it before it told loopback from the local network.
const NAMES = ['loopback-network', 'local-network-access'];

/** Reports whether the browser lets this page reach loopback, if the browser has such a setting. */
export async function watchPermission(
  report: (state: PermissionState) => void,
  signal: AbortSignal,
): Promise<void> {
  // A plain http page is told "denied" even where nothing blocks it, and no setting changes that.
  if (!isSecureContext) return;
  for (const name of NAMES) {
    const status = await navigator.permissions
      ?.query({ name: name as PermissionName })
      .catch(() => undefined);
    if (signal.aborted) return;
    if (!status) continue;
    status.addEventListener('change', () => report(status.state), { signal });
    return report(status.state);
  }
}
