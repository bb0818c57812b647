import type { TableInfo, ViewInfo } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { wholeOf } from '../../../ir/expressions/javascript/integers.ts';
import { conjuncts } from '../../../ir/expressions/traverse.ts';
import { FUNCTIONS } from '../../../ir/functions/registry.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { comparable } from '../../../ir/functions/typing/comparison.ts';
import { applyEntry } from '../../../ir/functions/typing/overloads.ts';
import { compute, filter, join, scanOf } from '../../../ir/plans/build.ts';
import type { Definition, Plan, Query } from '../../../ir/plans/plan.ts';
import { familyOf } from '../../../ir/types.ts';
import { locateGiven, unknownRelation } from '../../sql/names/relations.ts';
import type { Address, Namespace } from '../../sql/names/search-path.ts';
import { Aggregations } from '../../sql/plans/aggregations.ts';
import type { AggregateCall, Clause, QueryChain } from './clauses.ts';
import { type LambdaRow, lowerFields, lowerPredicate, lowerScalar } from './lambdas.ts';

interface BoundRows {
  readonly plan: Plan;
  readonly row: LambdaRow;
}

/** What a typed query can read. */
export interface Relations {
  readonly namespace: Namespace;
  bindView(view: ViewInfo, address: Address): Query;
}

/** The plan of a typed query: one operator for each clause, as the SQL binder would make it. */
export function bindChain(chain: QueryChain, relations: Relations): Query {
  const { plan, row } = rowsOf(chain, relations);
  if (row.size === 0) throw new SinterError('INVALID_QUERY', 'a query must have at least one column');
  return { plan, columns: [...row.values()], names: [...row.keys()], asWritten: chain.asWritten };
}

const rowsOf = ({ table, clauses }: QueryChain, relations: Relations): BoundRows =>
  clauses.reduce((rows, clause) => apply(clause, rows, relations), relationNamed(table, relations));

function relationNamed(given: string, { namespace, bindView }: Relations): BoundRows {
  const { catalog, name } = locateGiven(given, namespace);
  const table = catalog.table(name);
  if (table) return rowsOfTable(table);
  const view = catalog.view(name);
  if (!view) throw unknownRelation(name, { catalog });
  const { plan, columns, names } = bindView(view, { catalog, name });
  return { plan, row: new Map(names.map((each, at) => [each, columns[at]])) };
}

/** The columns know their ranges from the start, since those decide which numbers are integers. */
function rowsOfTable(table: TableInfo): BoundRows {
  const columns = table.columns.map(({ name, type }, index) => {
    const range = familyOf(type) === 'exact' ? table.facts(index).range : undefined;
    return { name, type: valueType(type), domain: range && { nullable: true, range } };
  });
  return { plan: scanOf(table, columns), row: new Map(columns.map((column) => [column.name, column])) };
}

/** A number that is proven whole is an integer, and so is summed exactly. Nothing but a result shows a zero's sign. */
function asInteger(value: Expr, showsSign: boolean): Expr {
  const whole = value.type.kind === 'double' && wholeOf(value);
  return whole && !(showsSign && whole.losesSign) ? whole.expr : value;
}

function definitionsOf(fields: readonly (readonly [string, Expr])[]): Definition[] {
  return fields.map(([name, value]) => {
    const expr = asInteger(value, true);
    return { column: { name, type: expr.type, domain: { nullable: true, range: domainOf(expr).range } }, expr };
  });
}

const rowOf = (definitions: readonly Definition[]): LambdaRow =>
  new Map(definitions.map(({ column }) => [column.name, column]));

function apply(clause: Clause, { plan, row }: BoundRows, relations: Relations): BoundRows {
  switch (clause.kind) {
    case 'where':
      return { plan: filter(plan, [lowerPredicate(clause.lambda, row)]), row };
    case 'select': {
      const definitions = definitionsOf(lowerFields(clause.lambda, row));
      return { plan: compute(plan, definitions), row: rowOf(definitions) };
    }
    case 'join': {
      const other = rowsOf(clause.other, relations);
      const condition = lowerPredicate(clause.lambda, row, other.row);
      return { plan: join(clause.type, plan, other.plan, [condition]), row: joinedRow(row, other.row, condition) };
    }
    case 'group': {
      const keys = definitionsOf(clause.keys ? lowerFields(clause.keys, row) : []);
      const aggregations = new Aggregations();
      const results = Object.entries(clause.aggregates).map(([name, aggregate]): Definition => {
        if (rowOf(keys).has(name)) throw new SinterError('DUPLICATE_NAME', `"${name}" is both a key and an aggregate`);
        const expr = bindAggregate(aggregate, row, aggregations);
        return { column: { name, type: expr.type }, expr };
      });
      return { plan: compute(aggregations.over(plan, keys), results), row: rowOf([...keys, ...results]) };
    }
    case 'sort': {
      const keys = clause.keys.map(({ lambda, descending }) => {
        return { expr: comparable(asInteger(lowerScalar(lambda, row), false)), descending, nullsFirst: descending };
      });
      return { plan: { kind: 'sort', input: plan, keys }, row };
    }
    case 'limit':
      return { plan: { kind: 'limit', input: plan, count: clause.count, offset: clause.offset }, row };
  }
}

/** Columns of one name become one if the join equates them, as with USING. */
function joinedRow(left: LambdaRow, right: LambdaRow, condition: Expr): LambdaRow {
  const areEquated = (pair: readonly (Column | undefined)[]) =>
    conjuncts(condition).some(
      (term) =>
        term.kind === 'compare' &&
        term.operator === '=' &&
        pair.every((column) => term.args.some((arg) => arg.kind === 'column' && arg.column === column)),
    );
  const clash = [...right.keys()].find((name) => left.has(name) && !areEquated([left.get(name), right.get(name)]));
  if (clash === undefined) return new Map([...left, ...[...right].filter(([name]) => !left.has(name))]);
  throw new SinterError('DUPLICATE_NAME', `both sides of a join have a column "${clash}"; rename one with select()`);
}

function bindAggregate({ name, operand, distinct }: AggregateCall, row: LambdaRow, aggregations: Aggregations): Expr {
  const entry = FUNCTIONS.get(name);
  if (entry?.kind !== 'aggregate')
    throw new SinterError('INVALID_ARGUMENT', 'each field of a group must be an aggregate');
  const args = operand ? [asInteger(lowerScalar(operand, row), name === 'min' || name === 'max')] : [];
  return applyEntry(entry, args, (accumulator, ...operands) => aggregations.add(accumulator, operands, distinct));
}
