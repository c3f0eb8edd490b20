const PINNED = Symbol.for('tesseron.frame');

const randomName = (): string => `tesseron-${Math.random().toString(36).slice(2)}`;

const labelOf = ({ id, name, src }: HTMLIFrameElement): string => id || name || src;

/** Whether this frame, and each around it, has no other beside it. */
export const isOnlyFrame = (view: Window): boolean =>
  view === view.parent || (view.parent.length === 1 && isOnlyFrame(view.parent));

/**
 * Tells a frame from the others of its tab, which share its `sessionStorage`. It is empty for the
 * top page. A frame that nothing tells apart gets a random name, which lasts as long as its element:
 * a position would pass to another frame when the page changes.
 */
export function frameName(view: Window | undefined = globalThis.window): string {
  if (!view || view === view.parent) return '';
  const element = view.frameElement as (HTMLIFrameElement & { [PINNED]?: string }) | null;
  if (!element) {
    // The parent has another origin, so only the window's own name can be read, or kept.
    view.name ||= isOnlyFrame(view) ? 'tesseron' : randomName();
    return `/${view.name}`;
  }
  const label = labelOf(element);
  const [first, twin] = [...element.ownerDocument.querySelectorAll('iframe')].filter(
    (other) => labelOf(other) === label,
  );
  element[PINNED] ??= first === element && !twin ? label : randomName();
  return `${frameName(view.parent)}/${element[PINNED]}`;
}
