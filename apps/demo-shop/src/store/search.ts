import { findProduct, PRODUCTS, type Product } from './catalog.js';

/** Lower-case words without a plural s, so that "Mugs" finds the mug. */
function wordsOf(text: string): string[] {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return words.map((word) => word.replace(/(?<=...)s$/, ''));
}

function mentions(text: string, word: string): boolean {
  return wordsOf(text).some((candidate) => candidate.startsWith(word));
}

const titleOf = ({ sku, name }: Product): string => `${sku} ${name}`;

const textOf = (product: Product): string =>
  `${titleOf(product)} ${product.category} ${product.material} ${product.blurb}`;

/** How many of the words a product has. One in its name counts twice. */
function score(product: Product, words: string[]): number {
  const texts = [titleOf(product), textOf(product)];
  return words.flatMap((word) => texts.filter((text) => mentions(text, word))).length;
}

/** The products that have every word of the query, best first. An empty query matches all. */
export function search(query: string): Product[] {
  const words = wordsOf(query);
  return PRODUCTS.filter((product) => words.every((word) => mentions(textOf(product), word))).sort(
    (a, b) => score(b, words) - score(a, words),
  );
}

/** The product that shares most with a sentence, if any shares a word of four letters or more. */
export function closestTo(sentence: string): Product | undefined {
  const words = wordsOf(sentence).filter((word) => word.length > 3 || findProduct(word));
  const matches = PRODUCTS.filter((product) => score(product, words) > 0);
  return matches.sort((a, b) => score(b, words) - score(a, words))[0];
}
