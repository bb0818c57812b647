import { definitionOfTable } from '../../../ir/constraints.ts';
import { withShape } from '../../../ir/functions/typing/common-type.ts';
import type { SqlType } from '../../../ir/types.ts';
import { Table } from '../table.ts';

/**
 * Widens the shapes of a table's JSON columns, which have just been given values of these types. Only the schema
 * changes, as the texts are stored as they came. Any JSON at all leaves no shape.
 * The result takes the place of the table that was passed.
 */
export function withWiderShapes(table: Table, written: readonly (SqlType | undefined)[]): Table {
  const columns = table.columns.map((column, i) => {
    const given = column.isPart ? undefined : written[i];
    const shape = given?.kind === 'varchar' ? given.shape : given?.kind === 'json' && given;
    const type = shape ? withShape(column.type, shape) : column.type;
    return type === column.type ? column : { ...column, type };
  });
  if (columns.every((column, i) => column === table.columns[i])) return table;
  const widened = new Table(table.memory, { ...definitionOfTable(table), columns }, table.groups);
  table.release();
  return widened;
}
