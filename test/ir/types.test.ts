import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contains, spanning } from '../../ir/range.ts';
import { formatScalar, parseScalar } from '../../ir/scalar.ts';
import { declaredType, descriptionOf, type SqlType, TYPE_KINDS, type TypeKind } from '../../ir/types.ts';
import { Database } from '../../runtime/index.ts';
import { sinter } from '../cli/sinter.ts';
import { withFolder } from '../support/folder.ts';
import { testInBothModes } from '../support/modes.ts';

/** Values of each kind, in ascending order, as a cast to text writes them. */
const SAMPLES: Record<TypeKind, readonly string[]> = {
  boolean: ['false', 'true'],
  tinyint: ['-128', '127'],
  smallint: ['-32768', '32767'],
  integer: ['-2147483648', '2147483647'],
  bigint: ['-1', '9007199254740991'],
  decimal: ['-0.5000000000', '12.2500000000'],
  real: ['-Infinity', '0.5', 'NaN'],
  double: ['-1e+300', '0.1', 'NaN'],
  varchar: ['', 'a"b', '😀'],
  blob: ['\\x', '\\x7f', '\\x80ff'],
  date: ['0001-01-01', '9999-12-31'],
  time: ['00:00:00.000001', '23:59:59'],
  timestamp: ['1969-12-31 23:59:59.999', '2024-02-29 00:00:00'],
  timestamptz: ['1969-12-31 23:59:59.999+00', '2024-02-29 00:00:00+00'],
  interval: ['-1 days', '25:00:00', '1 mon'],
  uuid: ['7fffffff-ffff-ffff-ffff-ffffffffffff', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  json: ['"a"', '{"a":1}'],
  jsonb: ['"a"', '{"a": 1}'],
};

const typeOf = (kind: TypeKind) => declaredType(kind, []) as SqlType;

const javascriptTypeOf = (value: unknown) => (value instanceof Object ? value.constructor.name : typeof value);

test.for(TYPE_KINDS)('the parts of the description of %s agree', (kind) => {
  const type = typeOf(kind);
  const { physical, javascript } = descriptionOf(type);
  for (const text of SAMPLES[kind]) {
    const value = parseScalar(type, text);
    expect(formatScalar(type, value)).toBe(text);
    expect(typeof value).toBe(physical.family === 'text' ? 'string' : physical.isWide ? 'bigint' : 'number');
    if (physical.family === 'exact') expect(contains(physical.bounds, spanning(BigInt(value)))).toBe(true);
    expect(javascriptTypeOf(javascript.usual(value))).toBe(javascript.type);
    const usual = javascript.usual(value);
    expect(javascript.argument?.(value) ?? value).toEqual(kind.startsWith('json') ? JSON.parse(usual) : usual);
  }
});

testInBothModes('every type is stored, grouped and sorted, and passes through a function', async (db) => {
  for (const kind of TYPE_KINDS) {
    const samples = SAMPLES[kind];
    const name = (kind === 'decimal' ? 'DECIMAL(38,10)' : kind.toUpperCase()) as 'VARCHAR';
    await db.exec(`CREATE OR REPLACE TABLE t (x ${name})`);
    await db.insert('t', { x: [...samples, ...samples].reverse() });
    await db.defineFunction('same', { args: [name], returns: name, inline: 'never' }, (value) => value);
    const result = await db.query('SELECT same(x)::text AS written FROM t GROUP BY x ORDER BY x');
    expect(result.column('written')).toEqual(samples);
  }
});

test('`sinter types` gives each type the JavaScript type of its description', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'all.sinter');
    const db = await Database.open(path);
    await db.exec(`CREATE TABLE t (${TYPE_KINDS.map((kind) => `"${kind}" ${kind} NOT NULL`)})`);
    await db.close();
    const { stdout } = await sinter('types', '--db', path);
    for (const kind of TYPE_KINDS)
      expect(stdout).toContain(` ${kind}: ${descriptionOf(typeOf(kind)).javascript.type};`);
  }));
