import type { Choices } from '../choices.ts';
import { expression } from './expressions.ts';
import { outermostScope } from './queries.ts';
import type { Relation } from './scope.ts';

/** An INSERT, UPDATE or DELETE on a table, which may read any of the relations. */
export function randomWrite(choices: Choices, { name, columns }: Relation, relations: readonly Relation[]): string {
  const empty = { ...outermostScope(choices, relations), nesting: choices.below(2) };
  const scope = { ...empty, terms: columns.map(({ sql, kind }) => ({ sql: `${name}.${sql}`, kind })) };
  const targets = [...new Set(choices.some(1, columns.length, () => choices.pick(columns)))];
  const kinds = targets.map(({ kind }) => kind);
  const insert = `INSERT INTO ${name} (${targets.map(({ sql }) => sql).join(', ')})`;
  const row = () => `(${kinds.map((kind) => expression(empty, kind, 1)).join(', ')})`;
  const order = kinds.map((_, index) => index + 1).join(', ');
  const assignments = () => targets.map(({ sql, kind }) => `${sql} = ${expression(scope, kind, 1)}`).join(', ');
  return choices.either(
    () => `${insert} VALUES ${choices.some(1, 3, row).join(', ')}`,
    () => `${insert} SELECT * FROM (${empty.query(empty, kinds)}) AS source ORDER BY ${order} LIMIT 4`,
    () => `UPDATE ${name} SET ${assignments()} WHERE ${expression(scope, 'bool', 1)}`,
    () => `DELETE FROM ${name} WHERE ${expression(scope, 'bool', 1)} AND ${expression(scope, 'bool', 1)}`,
  );
}
