import { foldName } from '../../../ir/catalog.ts';
import { type ErrorCode, SinterError } from '../../../ir/errors.ts';

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn one word into another. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      row[j] = Math.min(swap, row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const MAX_COMPARED_LENGTH = 100;

function closest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_COMPARED_LENGTH) return undefined;
  let best: string | undefined;
  let least = Math.min(3, Math.floor((name.length + 1) / 3)) + 1;
  for (const candidate of candidates) {
    const folded = foldName(candidate);
    const isNear = Math.abs(folded.length - name.length) < least;
    // People also leave out a prefix, as in `revenue` for `lo_revenue`.
    const distance = folded.endsWith(`_${name}`) ? 1 : isNear ? editDistance(name, folded) : Infinity;
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** The error for a name that means nothing, with the most similar one that would. */
export function unknownName(code: ErrorCode, kind: string, name: string, candidates: Iterable<string>): SinterError {
  const similar = closest(foldName(name), candidates);
  return new SinterError(code, `${kind} "${name}" does not exist${similar ? `; did you mean "${similar}"?` : ''}`);
}

export const unknownColumn = (name: string, columns: readonly { readonly name: string }[]): SinterError =>
  unknownName(
    'UNDEFINED_COLUMN',
    'column',
    name,
    columns.map((column) => column.name),
  );
