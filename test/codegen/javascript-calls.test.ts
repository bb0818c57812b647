import { expect, test } from 'vitest';
import { plainCallsIn } from '../../codegen/expressions/batched-calls.ts';
import { expected, SinterError } from '../../ir/errors.ts';
import { ref } from '../../ir/expressions/build.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { simplify } from '../../ir/expressions/simplify.ts';
import type { OverloadParameter, ScalarContext } from '../../ir/functions/definition.ts';
import { FUNCTIONS, REGISTRY } from '../../ir/functions/registry.ts';
import { sessionZoneNamed } from '../../ir/functions/times/session-zones.ts';
import { cast, tryCast } from '../../ir/functions/typing/casts.ts';
import { applyEntry } from '../../ir/functions/typing/overloads.ts';
import { inSessionZone } from '../../ir/functions/typing/session-zone.ts';
import * as types from '../../ir/types.ts';

// These lists may only get shorter. docs/threads.md tells users what is on them.

const column = (type: types.SqlType): Expr => ref({ name: 'operand', type });

const context: ScalarContext = {
  name: '',
  now: () => column(types.TIMESTAMPTZ),
  statementStart: () => column(types.TIMESTAMPTZ),
  builtIn: (name) => FUNCTIONS.get(name),
  repeatable: (value) => value,
  apply(name, args) {
    const entry = FUNCTIONS.get(name);
    return applyEntry(expected(entry?.kind === 'scalar' ? entry : undefined, name), args, context);
  },
};

function callsJavaScript(build: () => Expr): boolean {
  return [undefined, sessionZoneNamed('Europe/Paris')].some((zone) => {
    try {
      return plainCallsIn([simplify(inSessionZone(zone, build))]).length > 0;
    } catch (error) {
      if (error instanceof SinterError) return false;
      throw error;
    }
  });
}

const typeFor = (param: OverloadParameter): types.SqlType | undefined =>
  typeof param === 'object'
    ? param
    : new Map<string, types.SqlType>([
        ['integer', types.INTEGER],
        ['exact', types.decimal(9, 2)],
        ['any', types.VARCHAR],
        ['unresolved', types.VARCHAR],
      ]).get(param);

const NESTED_SECTIONS = ['Nested values', 'Lists', 'Maps and structs', 'JSON'];

test('the scalar functions that call JavaScript for each row, when no operand is constant', () => {
  const entries = Object.entries(REGISTRY).flatMap(([section, all]) => (NESTED_SECTIONS.includes(section) ? [] : all));
  const names = entries.flatMap((entry) => {
    if (entry.kind !== 'scalar') return [];
    const [name] = entry.names;
    const calls = entry.overloads.some(({ params, variadic, build }) => {
      const known = (variadic ? [...params, ...new Array(6).fill(params.at(-1))] : params).flatMap(
        (each) => typeFor(each) ?? [],
      );
      return known.length >= params.length && callsJavaScript(() => build(known.map(column), { ...context, name }));
    });
    return calls ? name : [];
  });
  expect([...new Set(names)].sort().join(' ')).toMatchInlineSnapshot(
    `"bar bin bit_count damerau_levenshtein date_bin decode encode error factorial format_bytes formatreadabledecimalsize gamma gcd hamming jaccard jaro_similarity jaro_winkler_similarity lcm left_grapheme length_grapheme lgamma nextafter normalize parse_dirname parse_dirpath parse_filename parse_path right_grapheme round round_even setseed signbit substring_grapheme time_bucket trunc unbin"`,
  );
});

test('the casts that call JavaScript for each row', () => {
  const { BIGINT, BLOB, BOOLEAN, DATE, DOUBLE, INTEGER, INTERVAL, REAL, TIME, TIMESTAMP, TIMESTAMPTZ, UUID, VARCHAR } =
    types;
  const numbers = [BOOLEAN, INTEGER, BIGINT, types.decimal(9, 2), types.decimal(38, 4), REAL, DOUBLE];
  const all = [...numbers, DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL, UUID, BLOB, VARCHAR];
  const pairs = all.flatMap((from) =>
    all
      .filter((to) => [cast, tryCast].some((convert) => callsJavaScript(() => convert(column(from), to))))
      .map((to) => `${types.typeName(from)} to ${types.typeName(to)}`),
  );
  expect(pairs).toMatchInlineSnapshot(`
    [
      "BLOB to UUID",
    ]
  `);
});
