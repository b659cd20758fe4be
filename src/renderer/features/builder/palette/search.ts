export interface Searchable {
  name: string;
  text: string;
}

/** Lower is better: the name itself, its start, a part of it, its initials (`rbk`), and last the words of the text. */
function rank({ name, text }: Searchable, terms: string[]): number {
  const [lower, joined] = [name.toLowerCase(), terms.join('')];
  const initials = (name.slice(0, 1) + name.slice(1).replace(/[^A-Z]/g, '')).toLowerCase();
  const all = `${lower} ${text.toLowerCase()}`;
  return [
    lower === joined,
    lower.startsWith(joined),
    terms.every((term) => lower.includes(term)),
    initials.startsWith(joined),
    terms.every((term) => all.includes(term)),
  ].indexOf(true);
}

/** What matches, the best first. Equals keep their order. */
export function search<Item extends Searchable>(items: Item[], query: string): Item[] {
  const terms = query.toLowerCase().split(/\s+/).filter(Boolean);
  return items
    .map((item) => ({ item, rank: rank(item, terms) }))
    .filter(({ rank }) => rank >= 0)
    .sort((one, other) => one.rank - other.rank)
    .map(({ item }) => item);
}
