import type { InSet, Literal, Lookup, ValueTable } from '../../../../ir/expressions/expression.ts';
import { memoised } from '../../../../ir/expressions/traverse.ts';
import type { Datum } from '../../../../ir/scalar.ts';
import { familyOf } from '../../../../ir/types.ts';
import { type Cells, cellOf, cellsFrom, doublesOf, lastingSpace } from '../cells.ts';
import { gather, gatherOrNull, NO_ROW } from '../gather.ts';
import type { Scratch } from '../scratch.ts';

/** The literal, once for each row. */
export function repeatLiteral({ type, value }: Literal, scratch: Scratch): Cells {
  const { count } = scratch;
  const cell = cellOf(value ?? (familyOf(type) === 'text' ? '' : 0));
  return {
    values: typeof cell === 'number' ? scratch.doubles().fill(cell, 0, count) : new Array<Datum>(count).fill(cell),
    nulls: value === null ? scratch.bytes().fill(1, 0, count) : undefined,
  };
}

/** A `Set` agrees with SQL that NaN is NaN and -0 is 0. */
const membersOf = memoised((expr) => new Set(expr.kind === 'in' ? expr.values.map(cellOf) : []));

/** Whether each operand is among the constants. */
export function testMembership(expr: InSet, operand: Cells, scratch: Scratch): Cells {
  const members = membersOf(expr);
  const values = scratch.doubles();
  for (let i = 0; i < scratch.count; i++) values[i] = +members.has(operand.values[i]);
  return { values, nulls: operand.nulls };
}

const tables = new WeakMap<ValueTable, Cells>();

function entriesOf(table: ValueTable): Cells {
  const entries = tables.get(table) ?? cellsFrom(table.type, lastingSpace(table.values.length), (i) => table.values[i]);
  tables.set(table, entries);
  return entries;
}

/** The table's entry for each operand. */
export function lookUp({ table }: Lookup, operand: Cells, scratch: Scratch): Cells {
  const { count } = scratch;
  const { first } = table;
  const { nulls } = operand;
  const indexes = doublesOf(operand, scratch);
  const rows = scratch.ints();
  for (let i = 0; i < count; i++) rows[i] = indexes[i] - first;
  if (!nulls) return gather(entriesOf(table), rows, scratch);
  for (let i = 0; i < count; i++) if (nulls[i]) rows[i] = NO_ROW;
  return gatherOrNull(entriesOf(table), rows, scratch);
}
