const NOTICE = /\n\n\[Cut at .* call tesseron__read_resource with ({.*})\]$/;

/** The arguments that a page says to read on with. */
export const nextArguments = (page) => JSON.parse(NOTICE.exec(page)?.[1] ?? 'null');

/** Follows the notices as a model would. Gives every page, and their text without the notices. */
export function readToEnd(store, firstPage, size = { characters: Infinity }) {
  const pages = [firstPage];
  for (let next = nextArguments(firstPage); next; next = nextArguments(pages.at(-1))) {
    pages.push(store.page(next.app_id, next.name, next.offset, size));
  }
  return { pages, text: pages.map((page) => page.replace(NOTICE, '')).join('') };
}
