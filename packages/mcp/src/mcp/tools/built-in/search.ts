interface Described {
  name: string;
  description: string;
}

const NAME_WEIGHT = 3;
const EXACT_WEIGHT = 100;

const normalized = (text: string): string => text.normalize('NFKC').toLowerCase();

/** Words are found inside others, which also serves scripts that have no spaces. */
function termsOf(query: string): string[] {
  const spaced = query.slice(0, 500).replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return [...new Set(normalized(spaced).match(/[\p{L}\p{M}\p{N}]+/gu))];
}

/** The entries that have any word of the query, best first. A rare word counts for more. */
export function search<Entry extends Described>(entries: Entry[], query: string): Entry[] {
  const whole = normalized(query).trim();
  const scored = entries.map((entry) => {
    const name = normalized(entry.name);
    return {
      entry,
      name,
      text: normalized(entry.description),
      score: name === whole ? EXACT_WEIGHT : 0,
    };
  });
  for (const term of termsOf(query)) {
    const matches = scored.filter(({ name, text }) => name.includes(term) || text.includes(term));
    const rarity = Math.log(1 + entries.length / matches.length);
    for (const match of matches)
      match.score += rarity * (match.name.includes(term) ? NAME_WEIGHT : 1);
  }
  return scored
    .filter(({ score }) => score > 0)
    .sort((one, other) => other.score - one.score || one.name.length - other.name.length)
    .map(({ entry }) => entry);
}
