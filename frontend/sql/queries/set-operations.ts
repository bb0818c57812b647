import type { SelectStmt } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { compare, exactLiteral, literal, ref } from '../../../ir/expressions/build.ts';
import { COUNT, SUM } from '../../../ir/functions/aggregate/accumulators.ts';
import { minus } from '../../../ir/functions/scalar/arithmetic.ts';
import { greatest, least } from '../../../ir/functions/scalar/conditional.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { commonType } from '../../../ir/functions/typing/common-type.ts';
import { UNRESOLVED } from '../../../ir/functions/typing/type-classes.ts';
import { filter, restated } from '../../../ir/plans/build.ts';
import type { Plan, Query, Union } from '../../../ir/plans/plan.ts';
import { BIGINT, INTEGER, type SqlType } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { checkLimit } from '../limits.ts';
import { checkDistinct } from '../names/relations.ts';
import { Aggregations } from '../plans/aggregations.ts';
import { type QueryOutput, toQuery } from '../plans/output.ts';
import { present } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';

const ZERO = exactLiteral(BIGINT, 0);

export const isSetOperation = ({ op = 'SETOP_NONE' }: SelectStmt): boolean => op !== 'SETOP_NONE';

/** Whether a query has no WITH, ORDER BY or LIMIT around it. */
export const isBare = (select: SelectStmt): boolean =>
  !(select.withClause || select.sortClause || select.limitCount || select.limitOffset || select.lockingClause);

/** The operands of a chain of UNIONs, which the parser nests to the left however long it is. */
function operandsOf(select: SelectStmt): SelectStmt[] {
  const operands = [present(select.rarg)];
  let left = present(select.larg);
  while (
    select.op === 'SETOP_UNION' &&
    left.op === select.op &&
    left.all === select.all &&
    left.byName === select.byName &&
    isBare(left)
  ) {
    operands.push(present(left.rarg));
    left = present(left.larg);
  }
  return [left, ...operands.reverse()].flatMap((operand) => (operand.isPartOfChain ? operandsOf(operand) : [operand]));
}

/** The type of each column that holds the rows of all the outputs. */
export function commonTypes(outputs: readonly QueryOutput[], construct: string): SqlType[] {
  const [{ values }] = outputs;
  const other = outputs.find((output) => output.values.length !== values.length);
  if (other)
    throw invalidQuery(
      `the sides of ${construct} must have equally many columns, not ${values.length} and ${other.values.length}`,
    );
  return values.map((_, i) =>
    commonType(
      outputs.map((output) => output.values[i]),
      construct,
    ),
  );
}

export const inTypes = (output: QueryOutput, types: readonly SqlType[]): Query =>
  toQuery({ ...output, values: output.values.map((value, i) => convert(value, types[i])) });

function unionOf(outputs: readonly QueryOutput[], construct: string): Union {
  const types = commonTypes(outputs, construct);
  const columns = types.map((type, i) => ({ name: outputs[0].names[i], type }));
  return { kind: 'union', inputs: outputs.map((output) => inTypes(output, types)), columns };
}

/** Gives every output the columns of all, in the order in which they first appear, with NULL for those that it lacks. */
function alignedByName(outputs: readonly QueryOutput[]): QueryOutput[] {
  const spellings = new Map<string, string>();
  for (const { names } of outputs) {
    checkDistinct(names);
    for (const name of names) if (!spellings.has(foldName(name))) spellings.set(foldName(name), name);
  }
  checkLimit('columns', spellings.size);
  return outputs.map(({ plan, values, names }) => {
    const own = new Map(names.map((name, i) => [foldName(name), values[i]]));
    const aligned = [...spellings.keys()].map((name) => own.get(name) ?? literal(UNRESOLVED, null));
    return { plan, values: aligned, names: [...spellings.values()] };
  });
}

export function bindSetOperation(select: SelectStmt, context: BindContext): QueryOutput {
  const construct = present(select.op).replace('SETOP_', '');
  const operands = operandsOf(select).map((operand) => context.bindQuery(operand, context));
  const outputs = select.byName ? alignedByName(operands) : operands;
  const [{ names }] = outputs;
  if (construct !== 'UNION') return byCounting(outputs, construct, select.all ?? false);
  const union = unionOf(outputs, construct);
  if (select.all) return { plan: union, values: union.columns.map(ref), names };
  const keys = union.columns.map(restated);
  return { plan: new Aggregations().over(union, keys), values: keys.map(({ column }) => ref(column)), names };
}

/** INTERSECT and EXCEPT count how often each row occurs on either side. */
function byCounting(outputs: readonly QueryOutput[], construct: string, all: boolean): QueryOutput {
  commonTypes(outputs, construct);
  const tagged = outputs.map(({ plan, values, names }, side) => ({
    plan,
    values: [...values, exactLiteral(INTEGER, side)],
    names: [...names, 'side'],
  }));
  const union = unionOf(tagged, construct);
  const keys = union.columns.slice(0, -1).map(restated);
  const totals = new Aggregations();
  const right = convert(totals.add(SUM, [ref(union.columns[keys.length])])[0], BIGINT);
  const left = minus(totals.add(COUNT, [])[0], right);
  const input = totals.over(union, keys);
  const count = construct === 'INTERSECT' ? least([left, right]) : greatest([minus(left, right), ZERO]);
  const plan: Plan = all
    ? { kind: 'series', input, count, column: { name: 'copy', type: BIGINT } }
    : filter(input, [compare('>', left, ZERO), compare(construct === 'INTERSECT' ? '>' : '=', right, ZERO)]);
  return { plan, values: keys.map(({ column }) => ref(column)), names: outputs[0].names };
}
