import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { rationingRounds } from '../../../ir/expressions/routines/call.ts';
import { columnsIn, isVolatile } from '../../../ir/expressions/traverse.ts';
import type { Scan } from '../../../ir/plans/plan.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import type { FileConstants } from '../../../storage/external/interchange/file-constants.ts';

type FileTest = (file: number) => boolean;

/** Whether a file may have a row that passes. It may if a term reads other columns, or fails. */
function testFor(condition: Expr, constants: ReadonlyMap<Column, FileConstants | undefined>): FileTest {
  if (condition.kind === 'and' || condition.kind === 'or') {
    const tests = condition.args.map((term) => testFor(term, constants));
    return (file) => tests[condition.kind === 'and' ? 'every' : 'some']((test) => test(file));
  }
  const isKnown = [...columnsIn([condition])].every((column) => constants.get(column));
  // A literal may have been folded from what only some of the files say, such as a column's type.
  if (!isKnown || isVolatile(condition) || condition.kind === 'literal') return () => true;
  return (file) => {
    try {
      return evaluate(condition, (column) => constants.get(column)?.values[file] ?? null) === 1;
    } catch {
      return true;
    }
  };
}

/** Of `count` files, those in which some scan of a table may find a row. `constants` are the table's last columns. */
export function wantedFiles(
  conditions: ReadonlyMap<Scan, Expr>,
  table: TableSource,
  constants: readonly (FileConstants | undefined)[],
  count: number,
): number[] {
  const first = table.columns.length - constants.length;
  const tests = [...conditions]
    .filter(([scan]) => scan.table === table)
    .map(([{ columns }, condition]) =>
      testFor(condition, new Map(columns.map(({ column, index }) => [column, constants[index - first]]))),
    );
  const files = Array.from({ length: count }, (_, file) => file);
  return rationingRounds(() => files.filter((file) => tests.length === 0 || tests.some((test) => test(file))));
}
