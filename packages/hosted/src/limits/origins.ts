import { isLoopbackHost, isOriginAllowed } from '@tesseron/mcp/internal';
import type { Settings } from '../settings/settings.js';

/** Programs, which send no `Origin`, and listed pages. Local pages only while it is local itself. */
export function admitsOrigin(
  origin: string | undefined,
  { publicUrl, allowOrigin }: Settings,
): boolean {
  if (origin === undefined || origin === publicUrl || allowOrigin.includes(origin)) return true;
  return isLoopbackHost(new URL(publicUrl).hostname) && isOriginAllowed(origin, []);
}
