import { foldName } from '../../../ir/catalog.ts';
import { RESERVED_KEYWORDS } from '../../../ir/reserved-words.ts';

/** Names that a table can have: an empty one becomes `column3`, and a repeated one gets a suffix, as in `a_2`. */
export function distinctNames(written: readonly string[]): string[] {
  const wanted = new Set(written.map(foldName));
  const taken = new Set<string>();
  return written.map((title, i) => {
    const base = title || `column${i}`;
    const isFree = (name: string) => !taken.has(foldName(name)) && (name === title || !wanted.has(foldName(name)));
    let name = base;
    for (let suffix = 2; !isFree(name); suffix++) name = `${base}_${suffix}`;
    taken.add(foldName(name));
    return name;
  });
}

/** A name that needs no quotes: `Cost (€)` becomes `cost`, and `2020` becomes `_2020`. One in another script keeps that. */
export function normalizedName(name: string): string {
  const latin = name.normalize('NFD').replace(/[^\w\s]/g, '');
  const kept = /[a-z\d]/i.test(latin) ? latin : name.replace(/[^\p{L}\p{M}\p{N}_\s]/gu, '');
  const word = kept.trim().replace(/\s+/g, '_').toLowerCase();
  return /^\d/.test(word) || RESERVED_KEYWORDS.includes(word.toUpperCase()) ? `_${word}` : word;
}
