import type { Choices } from '../choices.ts';
import { aggregate, direction, grouping, windowFunction } from './aggregates.ts';
import { expand, expression, link } from './expressions.ts';
import { anyKind, flat, type Kind, type Relation, type Scope } from './scope.ts';
import { outputsOf, someKinds, source } from './sources.ts';

/** A query from the whole grammar. Its rows, and their order if it has one, are fully determined. */
export function randomQuery(choices: Choices, relations: readonly Relation[]): string {
  const scope = outermostScope(choices, relations);
  const kinds = choices.some(1, 3, () => anyKind(scope));
  return query(scope, kinds);
}

/** The scope that a statement starts in. */
export function outermostScope(choices: Choices, relations: readonly Relation[]): Scope {
  let names = 0;
  return { choices, relations, terms: [], outer: [], nesting: choices.below(3), newName: () => `r${names++}`, query };
}

function query(scope: Scope, kinds: readonly Kind[]): string {
  const { choices } = scope;
  if (scope.nesting > 0 && choices.oneIn(8)) return withCte(scope, kinds);
  if (scope.nesting > 0 && choices.oneIn(6)) {
    const operand = () => `(${query({ ...scope, nesting: scope.nesting - 1 }, kinds)})`;
    return `${operand()} ${expand(scope, '{UNION|UNION|INTERSECT|EXCEPT}{| ALL}', 0)} ${operand()}${ordering(scope, kinds, 4)}`;
  }
  const distinct = choices.maybe(6, () => choices.pick(['DISTINCT ', 'DISTINCT ON (1) ']));
  return `SELECT ${distinct}${selection(scope, kinds)}${ordering(scope, kinds, distinct.includes('ON') ? 1 : 4)}`;
}

/** Once in so many times, sorts by every output, so that rows which tie are alike. */
function ordering(scope: Scope, kinds: readonly Kind[], rarity: number): string {
  return scope.choices.maybe(rarity, () => {
    const keys = kinds.map((_, index) => `${index + 1}${direction(scope)}`);
    return ` ORDER BY ${keys.join(', ')}${expand(scope, '{|| LIMIT 1| LIMIT 3| LIMIT 2 OFFSET 1| OFFSET 2}', 0)}`;
  });
}

/** All of a SELECT from its outputs to its HAVING. */
function selection(outerScope: Scope, kinds: readonly Kind[]): string {
  const { choices } = outerScope;
  const from = source(outerScope);
  let scope: Scope = { ...outerScope, terms: from.terms };
  const conditions = choices.some(0, 1, () => expression(scope, 'bool', 2));
  if (scope.outer.length > 0 && !choices.oneIn(4)) conditions.push(link(scope, scope.outer));
  let clauses = `FROM ${from.sql}${conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : ''}`;

  if (choices.oneIn(3)) {
    const { keys, clause } = grouping(scope);
    const aggregates = kinds.map((kind) => aggregate(scope, kind));
    scope = { ...scope, terms: [...keys, ...aggregates] };
    clauses += clause + choices.maybe(4, () => ` HAVING ${expression(scope, 'bool', 1)}`);
  }
  const windowed = choices.oneIn(5);
  const outputs = kinds.map((kind, index) =>
    windowed && (index === 0 || choices.oneIn(3))
      ? windowFunction(scope, kind, index === 0).sql
      : expression(scope, kind, 2),
  );
  return `${outputs.map((sql, index) => `${sql} AS c${index}`).join(', ')} ${clauses}`;
}

function withCte(outerScope: Scope, kinds: readonly Kind[]): string {
  const scope = { ...outerScope, nesting: outerScope.nesting - 1 };
  const name = scope.newName();
  const cteKinds = someKinds(scope);
  const cte = { name, columns: outputsOf(cteKinds) };
  const body = query(scope, cteKinds);
  const recursive = scope.outer.length === 0 && scope.choices.oneIn(3);
  const definition = recursive ? `RECURSIVE ${name} AS (${recursion(scope, cte, body)})` : `${name} AS (${body})`;
  const user = query({ ...scope, relations: [cte, cte, cte, ...scope.relations] }, kinds);
  return `WITH ${definition} SELECT * FROM (${user}) AS ${scope.newName()}`;
}

/** Counts the first column up to a bound, from a few rows of `start`. */
function recursion(scope: Scope, { name, columns }: Relation, start: string): string {
  const rest = columns
    .slice(1)
    .map(({ sql }) => `, ${sql}`)
    .join('');
  const order = columns.map(({ sql }) => sql).join(', ');
  const first = `(SELECT CAST(c0 AS INTEGER) AS c0${rest} FROM (${start}) AS start ORDER BY ${order} LIMIT 3)`;
  const condition = expression({ ...flat(scope), terms: columns }, 'bool', 1);
  const step = `SELECT c0 + 1${rest} FROM ${name} WHERE c0 BETWEEN -2 AND 3 AND (c0 < 2 OR ${condition})`;
  return `${first} ${scope.choices.pick(['UNION', 'UNION ALL'])} ${step}`;
}
