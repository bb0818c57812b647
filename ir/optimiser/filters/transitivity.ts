import { ref } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { isWide } from '../../scalar.ts';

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

/** The comparisons with constants that carry over to equal columns: `a = b AND a < 5` implies `b < 5`. */
export function impliedComparisons(terms: readonly Expr[]): Expr[] {
  const classes = equivalenceClasses(terms);
  return terms.flatMap((term) => {
    const [operand, ...constants] = term.args;
    const isComparison = term.kind === 'in' || (term.kind === 'compare' && constants[0].kind === 'literal');
    if (!isComparison || operand.kind !== 'column') return [];
    return (classes.get(operand.column) ?? [])
      .filter((column) => column !== operand.column && isWide(column.type) === isWide(operand.type))
      .map((column): Expr => ({ ...term, args: [ref(column), ...constants] }));
  });
}
