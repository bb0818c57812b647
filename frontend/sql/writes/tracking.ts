import type { TableInfo } from '../../../ir/catalog.ts';
import { constrainsRows, referencesTo } from '../../../ir/constraints.ts';
import { caseOf, isNull, literal, not, or } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { compareValues } from '../../../ir/functions/typing/comparison.ts';
import { FATES } from '../../../ir/statement.ts';
import { INTEGER } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { referencedIn } from '../names/keys.ts';

/** The positions of a table's columns that foreign keys refer to. */
export const parentColumns = (table: TableInfo, { catalog }: BindContext): number[] => [
  ...new Set(referencesTo(table, catalog).flatMap(({ foreignKey }) => referencedIn(table, foreignKey))),
];

interface ChangedRow {
  readonly old: readonly Expr[];
  readonly values: readonly Expr[];
  readonly rowId: Expr;
  readonly isDeleted: Expr;
}

/** What a general write has to report of each row, if its table has constraints: see `Merge.tracked`. */
export function trackingOf(table: TableInfo, { old, values, rowId, isDeleted }: ChangedRow, context: BindContext) {
  const columns = parentColumns(table, context);
  if (columns.length === 0 && !constrainsRows(table)) return undefined;
  const [before, after] = [columns.map((at) => old[at]), columns.map((at) => values[at])];
  const fate = (name: keyof typeof FATES): Expr => literal(INTEGER, FATES[name]);
  const hasMoved = or(before.map((value, i) => not(compareValues('same', value, after[i]))));
  const branches = [
    [isDeleted, fate('deleted')],
    [isNull(rowId), fate('written')],
    [hasMoved, fate('rekeyed')],
  ] as const;
  return { columns, values: [caseOf(branches, fate('written')), ...before, ...after] };
}
