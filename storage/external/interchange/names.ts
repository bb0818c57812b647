import { foldName } from '../../../ir/catalog.ts';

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
