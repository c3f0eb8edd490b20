/** A server action that calls `redirect()` has done its work, but Next rejects its promise. */
export function ignoreRedirect(error: { digest?: string }): void {
  if (!error.digest?.startsWith('NEXT_REDIRECT')) throw error;
}
