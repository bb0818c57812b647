import { test } from 'vitest';
import { withFolder } from '../support/folder.ts';
import { withComparison } from '../support/oracle.ts';
import { Choices } from './choices.ts';
import { seeds } from './settings.ts';

/** A type, a way to write its values, and the accessors that lead to each of its parts. */
interface Shape {
  readonly type: string;
  literal(): string;
  readonly parts: readonly (readonly [accessor: string, Shape])[];
  readonly element?: Shape;
}

/** Both engines write these alike. The integers lie at the edges of the packed form's digits. */
const LEAVES: readonly (readonly [string, readonly string[]])[] = [
  ['INTEGER', ['0', '-1', '127', '128', '-128', '-129', '16384', '268435455', '268435456', '-268435457', '2147483647']],
  ['BIGINT', ['1', '9007199254740993', '-9223372036854775807', '562949953421312', '-562949953421313']],
  ['DECIMAL(30,2)', ['1.25', '-92233720368547758.09', '1234567890123456789012345678.90']],
  ['DOUBLE', ['0.5', '-0.5', '-1.25e-7', '1.5e300', '123456.789']],
  ['VARCHAR', ["''", "'a'", "'a' || chr(1)", "'ab'", "'é😀'", "'x, [y]'", "'NULL'", "repeat('long ', 9) || 'z'"]],
  ['BOOLEAN', ['true', 'false']],
  ['DATE', ["'1969-12-31'", "'2024-02-29'"]],
];

function shapeOf(choices: Choices, depth: number): Shape {
  const nullable = (type: string, write: () => string, rest: Partial<Shape> = {}): Shape => ({
    type,
    literal: () => `(${choices.oneIn(6) ? 'NULL' : write()})::${type}`,
    parts: [],
    ...rest,
  });
  if (depth === 0) {
    const [type, values] = choices.pick(LEAVES);
    return nullable(type, () => choices.pick(values));
  }
  const [a, b] = [depth - 1, choices.below(depth)].map((each) => shapeOf(choices, each));
  const entries = () => choices.some(0, 2, (i) => `'k${i}': ${a.literal()}`);
  const list = () =>
    nullable(`${a.type}[]`, () => `[${choices.some(0, 3, a.literal)}]`, {
      element: a,
      parts: [
        ['[1]', a],
        ['[-2]', a],
        ['[i % 3]', a],
      ],
    });
  const struct = () =>
    nullable(`STRUCT(a ${a.type}, b ${b.type})`, () => `{'a': ${a.literal()}, 'b': ${b.literal()}}`, {
      parts: [
        ['.a', a],
        ['.b', b],
      ],
    });
  const map = () => nullable(`MAP(VARCHAR, ${a.type})`, () => `MAP {${entries()}}`, { parts: [["['k1']", a]] });
  return choices.either(list, struct, list, struct, map);
}

function partOf(choices: Choices, sql: string, shape: Shape): [string, Shape] {
  if (shape.parts.length === 0 || choices.oneIn(4)) return [sql, shape];
  const [accessor, part] = choices.pick(shape.parts);
  return partOf(choices, `(${sql})${accessor}`, part);
}

function queryOf(choices: Choices, column: string, whole: Shape, from: string): string {
  const [value, shape] = partOf(choices, column, whole);
  const unnested = (element: Shape) =>
    `SELECT i, (${partOf(choices, 'e', element)[0]})::VARCHAR FROM (SELECT i, unnest(${value}) AS e FROM ${from})`;
  if (shape.element && choices.oneIn(2)) return unnested(shape.element);
  return choices.pick([
    `SELECT i, (${value})::VARCHAR, ${value} IS NULL FROM ${from}`,
    `SELECT i, rank() OVER (ORDER BY ${value}) FROM ${from}`,
    `SELECT v::VARCHAR, count(*) FROM (SELECT ${value} AS v FROM ${from}) GROUP BY v`,
    `SELECT i FROM ${from} WHERE ${value} IS NOT DISTINCT FROM ${shape.literal()}`,
    `SELECT i % 3, (list({'v': ${value}} ORDER BY i))[2:]::VARCHAR FROM ${from} GROUP BY 1`,
  ]);
}

test.for(seeds(1))('random nested values are stored, written and read as in DuckDB, seed %i', (seed) =>
  withFolder((folder) =>
    withComparison('duckdb', async (comparison) => {
      const choices = Choices.seeded(seed);
      const shapes = [1, 2, 2, 3, 3].map((depth) => shapeOf(choices, depth));
      const rows = Array.from({ length: 30 }, (_, i) => `(${i}, ${shapes.map((shape) => shape.literal())})`);
      await comparison.exec(`CREATE TABLE t (i INTEGER, ${shapes.map(({ type }, at) => `c${at} ${type}`)})`);
      await comparison.exec(`INSERT INTO t VALUES ${rows}`);
      const file = `'${folder}/t.parquet'`;
      await choices.pick([comparison.db, comparison.oracle]).exec(`COPY t TO ${file}`);
      await comparison.db.exec('SET nested_values = on');
      for (const [at, shape] of shapes.entries())
        for (const from of ['t', 't', 't', file, file])
          await comparison.expectSame(queryOf(choices, `c${at}`, shape, from));
    }),
  ),
);
