import { internalError } from '../../errors.ts';
import { ref } from '../../expressions/build.ts';
import { columnDomain, domainOf } from '../../expressions/domain.ts';
import type { Column, Domain, Expr } from '../../expressions/expression.ts';
import { type Accumulator, type Fold, formulaOperand, stateType } from '../../plans/accumulator.ts';
import { contains, intersect, spanning } from '../../range.ts';
import { boundsOf, familyOf, type SqlType } from '../../types.ts';
import type { StoredAggregate } from '../stores.ts';

/** How many rows a group or a frame can have. */
export interface GroupSize {
  readonly maxRows: bigint;
  readonly mayBeEmpty: boolean;
}

/** An accumulator's state for these operands, in columns whose domains are as narrow as can be proven. */
export function storedState(
  accumulator: Accumulator,
  args: readonly Expr[],
  named: readonly Pick<Column, 'name'>[],
  size: GroupSize,
): StoredAggregate {
  const { state, update, merge } = accumulator;
  const types = state.map((column, at) => stateType(column, args[at]));
  const domains = types.map((type, at) => uncheckedDomain(accumulator, at, type, args.at(at), size));
  const mayOverflow = update === 'sum' && !contains(boundsOf(types[0]), domains[0].range);
  const columns = domains.map(({ nullable, range }, at) => ({
    name: named[at].name,
    type: types[at],
    domain: { nullable, range: mayOverflow ? intersect(range, boundsOf(types[at])) : range },
  }));
  checkDomains(update, columns, args);
  checkDomains(merge, columns, columns.map(ref));
  return { accumulator, columns, operandTypes: args.map(({ type }) => type), mayOverflow };
}

function uncheckedDomain(
  { state, update }: Accumulator,
  at: number,
  type: SqlType,
  operand: Expr | undefined,
  { maxRows, mayBeEmpty }: GroupSize,
): Domain {
  const { initial, isChosen } = state[at];
  const given = operand && domainOf(operand);
  const declared = { nullable: initial === null, range: given && isChosen ? given.range : boundsOf(type) };
  if (update === 'count') return { nullable: false, range: { min: given || mayBeEmpty ? 0n : 1n, max: maxRows } };
  if (typeof update === 'function' || !given || at > 0) return declared;
  if (update !== 'sum') return { ...declared, nullable: given.nullable || mayBeEmpty };
  if (familyOf(type) !== 'exact') return declared;
  return { nullable: false, range: spanning(0n, given.range.min * maxRows, given.range.max * maxRows) };
}

/** Generated code trusts a column's domain, so a formula that could leave it would give wrong answers silently. */
function checkDomains(fold: Fold, columns: readonly Column[], args: readonly Expr[]): void {
  if (typeof fold !== 'function') return;
  const { values } = fold(columns.map(ref), args.map(formulaOperand).map(ref));
  for (const [at, column] of columns.entries()) {
    const [held, next] = [columnDomain(column), domainOf(values[at])];
    const isWithin = familyOf(column.type) !== 'exact' || contains(held.range, next.range);
    if (!isWithin || (next.nullable && !held.nullable)) throw internalError(`${column.name} may leave its domain`);
  }
}
