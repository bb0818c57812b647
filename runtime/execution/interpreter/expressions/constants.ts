import type { InSet, Literal, Lookup } from '../../../../ir/expressions/expression.ts';
import { memoised } from '../../../../ir/expressions/traverse.ts';
import type { Datum } from '../../../../ir/scalar.ts';
import { BOOLEAN, familyOf } from '../../../../ir/types.ts';
import { doublesOf } from '../../../../storage/vectors/builder.ts';
import { gather, gatherOrNull, NO_ROW } from '../../../../storage/vectors/gather.ts';
import { compactDatum, type Vector } from '../../../../storage/vectors/vector.ts';
import { vectorOfTable } from '../../decode-output.ts';
import type { Scratch } from '../scratch.ts';

/** The literal, once for each row. */
export function repeatLiteral({ type, value }: Literal, scratch: Scratch): Vector {
  const { count } = scratch;
  const datum = compactDatum(value ?? (familyOf(type) === 'text' ? '' : 0));
  return {
    type,
    values: typeof datum === 'number' ? scratch.doubles().fill(datum, 0, count) : new Array<Datum>(count).fill(datum),
    nulls: value === null ? scratch.bytes().fill(1, 0, count) : undefined,
  };
}

/** A `Set` agrees with SQL that NaN is NaN and -0 is 0. */
const membersOf = memoised((expr) => new Set(expr.kind === 'in' ? expr.values.map(compactDatum) : []));

/** Whether each operand is among the constants. */
export function testMembership(expr: InSet, operand: Vector, scratch: Scratch): Vector {
  const members = membersOf(expr);
  const values = scratch.doubles();
  for (let i = 0; i < scratch.count; i++) values[i] = +members.has(operand.values[i]);
  return { type: BOOLEAN, values, nulls: operand.nulls };
}

/** The table's entry for each operand. */
export function lookUp({ table }: Lookup, operand: Vector, scratch: Scratch): Vector {
  const { count } = scratch;
  const { first } = table;
  const { nulls } = operand;
  const indexes = doublesOf(operand, scratch);
  const rows = scratch.ints();
  for (let i = 0; i < count; i++) rows[i] = indexes[i] - first;
  if (!nulls) return gather(vectorOfTable(table), rows, scratch);
  for (let i = 0; i < count; i++) if (nulls[i]) rows[i] = NO_ROW;
  return gatherOrNull(vectorOfTable(table), rows, scratch);
}
