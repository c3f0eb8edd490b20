/** `index`, or the place before it if it is between the halves of a surrogate pair. */
export function characterBoundary(text: string, index: number): number {
  return (text.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index;
}

/** At most `limit` characters, ending in an ellipsis if any were cut. */
export function clip(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, characterBoundary(text, limit - 1))}…`;
}

/** The first `limit` items as a list, and a count of the others. */
export function listSome<Item>(
  items: readonly Item[],
  limit: number,
  show: (item: Item) => string,
): string {
  const shown = items.slice(0, limit).map(show).join(', ');
  return items.length > limit ? `${shown} and ${items.length - limit} more` : shown;
}
