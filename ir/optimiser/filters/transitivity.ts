import { ref } from '../../expressions/build.ts';
import { sameExpr } from '../../expressions/equality.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { isWide } from '../../scalar.ts';

/** Checking that an implied comparison is new takes quadratic time. */
const MOST_COMPARISONS = 200;

/** The two columns of a term `a = b`. */
export function equatedColumns(term: Expr): readonly [Column, Column] | undefined {
  if (term.kind !== 'compare' || term.operator !== '=') return undefined;
  const [a, b] = term.args;
  return a.kind === 'column' && b.kind === 'column' && a.column !== b.column ? [a.column, b.column] : undefined;
}

/** For each column that the terms equate with another, all the columns that equal it, itself included. */
export function equivalenceClasses(terms: readonly Expr[]): Map<Column, readonly Column[]> {
  const classes = new Map<Column, readonly Column[]>();
  for (const term of terms) {
    const [first, second] = equatedColumns(term)?.map((column) => classes.get(column) ?? [column]) ?? [];
    if (first === second) continue;
    const merged = [...first, ...second];
    for (const column of merged) classes.set(column, merged);
  }
  return classes;
}

const comparesWithConstants = ({ kind, args: [operand, other] }: Expr): boolean =>
  (kind === 'in' || (kind === 'compare' && other.kind === 'literal')) && operand.kind === 'column';

/** The further comparisons with constants that hold for equal columns: `a = b AND a < 5` implies `b < 5`. */
export function impliedComparisons(terms: readonly Expr[]): Expr[] {
  const comparisons = terms.filter(comparesWithConstants);
  if (comparisons.length === 0 || comparisons.length > MOST_COMPARISONS) return [];
  const classes = equivalenceClasses(terms);
  const implied: Expr[] = [];
  for (const term of comparisons) {
    const [operand, ...constants] = term.args;
    for (const column of (operand.kind === 'column' && classes.get(operand.column)) || []) {
      if (isWide(column.type) !== isWide(operand.type)) continue;
      const twin: Expr = { ...term, args: [ref(column), ...constants] };
      const isTwin = (known: Expr) => sameExpr(known, twin);
      if (!comparisons.some(isTwin) && !implied.some(isTwin)) implied.push(twin);
    }
  }
  return implied;
}
