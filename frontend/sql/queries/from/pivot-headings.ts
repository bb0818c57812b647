import type { Node } from 'libpg-query';
import { isNull, literal, not, ref } from '../../../../ir/expressions/build.ts';
import { evaluate } from '../../../../ir/expressions/evaluate.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { cast, resolved } from '../../../../ir/functions/typing/casts.ts';
import { UNRESOLVED } from '../../../../ir/functions/typing/type-classes.ts';
import { filter, restated } from '../../../../ir/plans/build.ts';
import type { Plan, Query } from '../../../../ir/plans/plan.ts';
import { dependenciesOf } from '../../../../ir/plans/properties.ts';
import { VARCHAR } from '../../../../ir/types/sql-type.ts';
import type { ExpressionBinder } from '../../expressions/binder.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { checkLimit, limitOn } from '../../limits.ts';
import { Aggregations } from '../../plans/aggregations.ts';
import { type QueryOutput, toQuery } from '../../plans/output.ts';
import { nullsLast } from '../../plans/sort-keys.ts';
import { Question } from '../../questions.ts';
import type { Aliased, PivotKey } from '../../syntax/extensions.ts';
import { textNode } from '../../syntax/made-nodes.ts';
import { bareNameIn, bodyIf, placeOf, present, queryIn } from '../../syntax/nodes.ts';
import { counted, invalidQuery, unsupported } from '../../syntax/refusals.ts';
import { choiceOf } from '../select-list/choices.ts';

/** One value of a PIVOT's key, or of a row of keys, and what its column is called. */
export interface Heading {
  readonly values: readonly Expr[];
  readonly name: string;
}

export const partsOf = (node: Node): Node[] => bodyIf('RowExpr', node)?.args ?? [node];

function listedHeading({ node, name }: Aliased, width: number, binder: ExpressionBinder): Heading {
  const parts = partsOf(node);
  if (parts.length !== width) throw invalidQuery(`each value in the IN of this PIVOT needs ${counted(width, 'part')}`);
  // A bare word stands for itself.
  const words = parts.map(
    (part) => bareNameIn(part) && binder.context.text.spelling(present(bareNameIn(part)), placeOf(part)),
  );
  const values = parts.map((part, i) => choiceOf(words[i] ? textNode(words[i]) : part, binder));
  return { values, name: name ?? values.map((value) => evaluate(cast(resolved(value), VARCHAR)) ?? 'NULL').join('_') };
}

/** The different values of a column, as text in its order. */
function distinctTexts({ plan, columns: [column] }: Query): QueryOutput {
  const key = restated(column);
  const text = cast(ref(key.column), VARCHAR);
  const input = new Aggregations().over(filter(plan, [not(isNull(ref(column)))]), [key]);
  const { plan: texts, columns } = toQuery({ plan: input, values: [text], names: ['heading'] });
  const keys = [nullsLast(ref(columns[0]))];
  const count = limitOn('columns') + 1;
  return {
    plan: { kind: 'limit', input: { kind: 'sort', input: texts, keys }, offset: 0, count },
    values: columns.map(ref),
    names: ['heading'],
  };
}

/** The query that finds the headings, if they are not listed. */
function headingQuery(key: Node, query: Node | undefined, rows: Plan, { context, scope }: ExpressionBinder): Query {
  if (query) {
    const output = context.bindQuery(queryIn(query), context);
    if (output.values.length !== 1) throw invalidQuery('the query in the IN of a PIVOT must have one column');
    return toQuery({ ...output, values: [cast(resolved(output.values[0]), VARCHAR)] });
  }
  const binder = binderFor(context, scope, 'the keys of PIVOT');
  const values = [binder.bind(key)];
  return toQuery(distinctTexts(toQuery({ plan: binder.steps.applyTo(rows), values, names: ['key'] })));
}

/** The headings of one key. Unless they are listed, a query has to find them before the statement can be bound. */
function headingsOf(key: Node, { values, query }: PivotKey, rows: Plan, binder: ExpressionBinder): Heading[] {
  const { context } = binder;
  if (values) return values.map((value) => listedHeading(value, partsOf(key).length, binder));
  if (context.view || 'ViewStmt' in context.tree)
    throw unsupported('a PIVOT in a view that does not list its values with IN');
  const texts = context.answers.get(key);
  if (texts && !('rowCount' in texts))
    return [...new Set(texts)].map((name) => ({ name, values: [literal(UNRESOLVED, name)] }));
  const question = headingQuery(key, query, rows, binder);
  if (dependenciesOf(question.plan).size > 0)
    throw unsupported('a correlated PIVOT that does not list its values with IN');
  throw new Question(key, question);
}

/** Every combination of the keys' headings. */
export function allHeadings(keys: readonly PivotKey[], rows: Plan, binder: ExpressionBinder): Heading[] {
  const lists = keys.flatMap((each) =>
    (each.values ? [each.key] : partsOf(each.key)).map((key) => headingsOf(key, each, rows, binder)),
  );
  return lists.reduce((combined, list) => {
    checkLimit('columns', combined.length * list.length);
    return combined.flatMap((a) =>
      list.map((b) => ({ values: [...a.values, ...b.values], name: `${a.name}_${b.name}` })),
    );
  });
}
