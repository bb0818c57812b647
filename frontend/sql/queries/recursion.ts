import type { SelectStmt } from 'libpg-query';
import type { Column } from '../../../ir/expressions/expression.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { QUOTIENT } from '../../../ir/functions/typing/type-classes.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { decimal, MAX_DECIMAL_DIGITS, type SqlType, sameType } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { type QueryOutput, renamed, toQuery } from '../plans/output.ts';
import { present } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { commonTypes, inTypes, isBare } from './set-operations.ts';

/** How often a decimal column may gain scale before it is taken to do so for ever. */
const MAX_EXACT_ROUNDS = 2;

const withAllDigits = (type: SqlType): SqlType =>
  type.kind === 'decimal' ? decimal(MAX_DECIMAL_DIGITS, type.scale) : type;

/** Binds a WITH query that names itself. */
export function bindRecursion(
  name: string,
  aliases: readonly string[],
  select: SelectStmt,
  context: BindContext,
): Query {
  const misplaced = (): never => {
    throw invalidQuery(`the recursive query "${name}" must be a UNION whose second part, and only that, names it once`);
  };
  if (select.op !== 'SETOP_UNION') misplaced();
  if (!isBare(select)) throw unsupported('WITH, ORDER BY or LIMIT around the UNION of a recursive query');
  const bindPart = (part: SelectStmt | undefined, read: () => Query): QueryOutput =>
    context.bindQuery(present(part), { ...context, ctes: new Map(context.ctes).set(name, read) });

  const label = { name };
  const initial = bindPart(select.larg, misplaced);
  const names = renamed(initial.names, aliases, name);
  let types = initial.values.map(({ type }) => withAllDigits(valueType(type)));
  const newColumns = (): Column[] => types.map((type, i) => ({ name: names[i], type }));

  // The step's types depend on those that it reads, so it is bound until they settle. A decimal that gains digits in
  // every round, as compound interest does, fits no scale and becomes a DOUBLE.
  for (let round = 0; ; round++) {
    let readers = 0;
    const step = bindPart(select.rarg, () => {
      if (readers++ > 0) misplaced();
      const columns = newColumns();
      return { plan: { kind: 'recent', label, columns }, columns, names };
    });
    const current = { ...initial, values: initial.values.map((value, i) => (round === 0 ? value : nullOf(types[i]))) };
    const wider = commonTypes([current, step], 'UNION').map(withAllDigits);
    if (wider.every((type, i) => sameType(type, types[i]))) {
      const columns = newColumns();
      const parts = { initial: inTypes(initial, types), step: inTypes(step, types) };
      if (readers === 0) return toQuery(context.bindQuery(select, context));
      return { plan: { kind: 'recursion', label, ...parts, distinct: !select.all, columns }, columns, names };
    }
    types = wider.map((type, i) =>
      round >= MAX_EXACT_ROUNDS && type.kind === 'decimal' && !sameType(type, types[i]) ? QUOTIENT : type,
    );
  }
}
