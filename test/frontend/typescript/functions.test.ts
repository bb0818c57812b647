import { expect, test } from 'vitest';
import { Database, sql } from '../../../runtime/index.ts';
import { expectFailure, rowsOf, testInBothModes } from '../../support/modes.ts';

const NUMERIC = { args: ['INTEGER'], returns: 'DOUBLE' } as const;
const INPUTS = [-7, 0, 1, 2, 3, 27, 1000];
const TABLE = `CREATE TABLE t (x INTEGER); INSERT INTO t VALUES ${INPUTS.map((x) => `(${x})`)}, (NULL)`;
const column = async (db: Database, value: string) => (await rowsOf(db, `SELECT ${value} FROM t`)).flat();

/** Each function's source, and what it is inlined as. */
const SUBSET = [
  ['x => x * 0', 'an expression'],
  ['x => -x % 3', 'an expression'],
  ['function(n){var t=1;return n>2&&(t=n*n,t++),n<0?void 0:t}', 'an expression'],
  ['x => { let y; if (x > 1) y = 2; else if (x > 0) y = 3; return y; }', 'an expression'],
  ['x => { let sum = 0; for (let i = 0; i < 4; i++) sum += x << i; return sum; }', 'an expression'],
  [
    'x => { const half = (n, by = 2) => n / by; return half(x) + twice(x); function twice(n) { return 2 * n; } }',
    'an expression',
  ],
  ['x => { const { a, b } = x > 1 ? { a: 1, b: x } : { b: 2, a: -x }; return a / b; }', 'an expression'],
  ['x => [5, 6, 7][x] ?? -1', 'an expression'],
  ['x => { let n = 0; for (const step of [1, 3, 9]) { if (step > x) break; n += step; } return n; }', 'an expression'],
  ['x => (x / 8).toFixed(2).padStart(7, "0").lastIndexOf("0") + +"0123"[x & 3]', 'an expression'],
  ['x => { let n = 0; while (x > 1) { x = x % 2 ? 3 * x + 1 : x / 2; n++; } return n; }', 'a loop'],
  ['x => { let r = 1; for (let i = 0; i < 30; i++) r = (r + x / r) / 2; return r; }', 'a loop'],
  [
    'x => { let n = 0; a: for (let i = 0; i < x; i++) for (;;) { if (++n % 3) continue a; if (n > 50) break a; } return n; }',
    'a loop',
  ],
  ['x => { let n = 0; for (let i = 0; i < x * 150; i++) n++; return n; }', 'a loop'],
] as const;

testInBothModes('the subset is inlined', async (db) => {
  await db.exec(TABLE);
  for (const [source, way] of SUBSET) {
    const implementation = new Function(`return ${source}`)();
    await db.defineFunction('f', NUMERIC, implementation);
    expect(await db.explain('SELECT f(x) FROM t'), source).toContain(`function f: inlined as ${way}`);
    expect(await column(db, 'f(x)'), source).toEqual([...INPUTS.map((x) => implementation(x) ?? null), null]);
  }
});

test('integer arithmetic that cannot round becomes the arithmetic of SQL', async () => {
  const db = await Database.open();
  await db.exec('CREATE TABLE t AS SELECT i::INTEGER AS x FROM generate_series(1, 100) s(i)');
  await db.defineFunction('f', { args: ['INTEGER'], returns: 'BIGINT' }, (x) => Math.floor((x * x + 1) / 2));
  expect(await db.explain('SELECT sum(f(x)) FROM t', { format: 'ir' })).toContain('divide_floor((x * x) + 1, 2)');
  await db.close();
});

test('a loop over numbers never leaves the generated code', async () => {
  const db = await Database.open();
  await db.exec(TABLE);
  await db.defineFunction('digits', { args: ['BIGINT'], returns: 'INTEGER' }, (x) => {
    let count = 0;
    for (let rest = Math.abs(x); rest >= 1; rest /= 10) count++;
    return count;
  });
  const wat = await db.explain('SELECT sum(digits(x)) FROM t', { format: 'wat' });
  expect(wat).toContain('(loop $round');
  expect(wat).not.toContain('plain:');
  await db.close();
});

testInBothModes('other functions are called, once for each row', async (db) => {
  await db.exec(TABLE);
  let calls = 0;
  await db.defineFunction('counter', { args: [], returns: 'INTEGER' }, () => ++calls);
  expect(await db.explain('SELECT counter()')).toMatch(
    /counter: called, because "calls" comes from outside .* source:1:9/,
  );
  expect(await column(db, 'counter()')).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  await db.defineFunction(
    'next_day',
    { args: ['DATE'], returns: 'DATE' },
    (day) => new Date(day.getTime() + 86_400_000),
  );
  await db.defineFunction('square', { args: ['BIGINT'], returns: 'BIGINT', bigints: true }, (n) => n * n);
  await db.defineFunction('host', { args: ['DOUBLE'], returns: 'DOUBLE' }, Math.cbrt);
  expect(await rowsOf(db, "SELECT next_day('2024-02-28'), square(3000000001), host(27), host(NULL)")).toEqual([
    ['2024-02-29', 9000000006000000001n, 3, null],
  ]);
});

testInBothModes('an argument is evaluated once', async (db) => {
  await db.exec(TABLE);
  await db.defineFunction('zero', { args: ['DOUBLE'], returns: 'DOUBLE' }, (x) => x - x);
  expect(await column(db, 'DISTINCT zero(random())')).toEqual([0]);
});

testInBothModes('a function may take nulls', async (db) => {
  await db.exec(TABLE);
  await db.defineFunction('f', { args: ['INTEGER'], returns: 'VARCHAR', takesNulls: true }, (x) => `${x}/${x ?? 0}`);
  expect((await column(db, 'f(x)')).slice(-2)).toEqual(['1000/1000', 'null/0']);
});

testInBothModes('an exception becomes an error with its cause', async (db) => {
  await db.exec(TABLE);
  for (const inline of ['require', 'never'] as const) {
    await db.defineFunction('f', { ...NUMERIC, inline }, (x) => {
      if (x > 100) throw new RangeError(`${x} is too large`);
      return x;
    });
    await expect(column(db, 'f(x)')).rejects.toMatchObject({
      code: 'FUNCTION_FAILED',
      message: 'function f threw RangeError: 1000 is too large',
      cause: expect.any(RangeError),
    });
    expect(await rowsOf(db, 'SELECT sum(f(x)) FROM t WHERE x < 100')).toEqual([[26]]);
  }
});

testInBothModes('nothing is rounded silently', async (db) => {
  await db.exec(`${TABLE}; CREATE TABLE big AS SELECT 9007199254740993 AS n`);
  for (const inline of ['require', 'never'] as const) {
    await db.defineFunction('half', { args: ['BIGINT'], returns: 'INTEGER', inline }, (x) => x / 2);
    await expectFailure(db, 'SELECT half(x) FROM t', 'OUT_OF_RANGE', 'a number that INTEGER cannot hold');
    await expectFailure(db, 'SELECT half(n) FROM big', 'OUT_OF_RANGE', 'an integer of 2^53 or more');
    await expectFailure(db, 'SELECT half(x * 10000000000) FROM t', 'OUT_OF_RANGE', 'INTEGER');
  }
});

testInBothModes('an endless loop can be cancelled', async (db) => {
  await db.exec(TABLE);
  await db.defineFunction('spin', { ...NUMERIC, inline: 'require' }, (x) => {
    let rest = x;
    while (rest !== 0.5) rest++;
    return rest;
  });
  const signal = AbortSignal.timeout(30);
  await expect(db.query('SELECT spin(x) FROM t', [], { signal })).rejects.toMatchObject({ code: 'CANCELLED' });
  expect(await rowsOf(db, 'SELECT count(*) FROM t')).toEqual([[8]]);
});

test('wrong definitions are refused', async () => {
  const db = await Database.open();
  const define = (name: string, signature: object, code: unknown) =>
    Reflect.apply(db.defineFunction, db, [name, signature, code]);
  await expect(define('f', { ...NUMERIC, inline: 'require' }, (x: number) => x + Math.random())).rejects.toThrow(
    'function f cannot be inlined: Math.random is not in the subset, at source:1:12 `Math.random()`',
  );
  await expect(define('f', { args: ['INT8'], returns: 'DOUBLE' }, Math.abs)).rejects.toThrow(
    'cannot take or return "INT8"',
  );
  await expect(define('f', { args: [] }, Math.abs)).rejects.toThrow('needs `args` and `returns`');
  await expect(define('f', NUMERIC, 'x => x')).rejects.toThrow('must be a function');
  await expect(define('ABS', NUMERIC, Math.abs)).rejects.toMatchObject({ code: 'DUPLICATE_NAME' });
  await define('later', NUMERIC, async (x: number) => x);
  await expectFailure(db, 'SELECT later(1)', 'TYPE_MISMATCH', 'returned a promise');
  await expectFailure(db, 'SELECT latter(1)', 'UNDEFINED_FUNCTION', 'did you mean "later"');
  await db.close();
});

test('the sql tag makes parameters of values, and splices in other statements', async () => {
  const hostile = "'; DROP TABLE t; --";
  const statement = sql`SELECT ${hostile} WHERE ${sql`1 < ${2}`} AND ${true}`;
  expect(statement).toEqual(['SELECT $1 WHERE 1 < $2 AND $3', [hostile, 2, true]]);
  const db = await Database.open();
  expect((await db.query(...statement)).rows()).toEqual([[hostile]]);
  await db.close();
});
