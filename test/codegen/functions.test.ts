import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { expectFailure, MODES } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';

// Enough distinct values that no column has a dictionary, so that each function runs in the generated loop.
const SETUP = `
  CREATE TABLE words (id INTEGER, word TEXT, big BIGINT);
  INSERT INTO words SELECT i, repeat(substr('aZ@[\`{é', i % 7 + 1, 1 + i % 3), i % 9) || i * 7919 % 10007, (i - 3000) * 3074457345618258
    FROM generate_series(1, 6000) AS s(i);
  INSERT INTO words VALUES (-2147483648, '', -9223372036854775807 - 1), (0, NULL, NULL), (2147483647, 'abcdefgh', 0), (-1, 'abcdefghi', -1);`;

oracleSuite('functions with code of their own', 'postgres', SETUP, [
  'SELECT id, upper(word), lower(word) FROM words',
  "SELECT id, strpos(word, '1'), strpos(word, ''), strpos(word, 'é2'), strpos('x12', word) FROM words",
  'SELECT id::text, big::text FROM words',
  "SELECT id FROM words WHERE word || '' IN ('', 'abcdefgh', 'abcdefghj', '7919')",
  "SELECT id, replace(word, 'é', '€'), reverse(word) FROM words",
  'SELECT id, round(id / 8.0, 2)::double precision, trunc(id / 8.0, 1)::double precision FROM words',
  "SELECT id, replace(word, '1', ''), replace(word, 'aa', 'b'), replace(word, '', 'x'), replace('a7', word, word) FROM words",
  "SELECT id, btrim(word, 'a1Z'), ltrim(word, 'é'), rtrim(word, '0123456789'), trim(' ' || word || '  ') FROM words",
  "SELECT id, split_part(word, '1', 2), split_part(word, 'Z@', 1), split_part(word, 'é', id % 3 * 2 - 1) FROM words",
  "SELECT id, right(word, id % 25), right(word, -2), substr(word, 17, 2), octet_length(word), starts_with(word, 'é') FROM words",
  "SELECT id, regexp_replace(word, '1*', '<\\&>', 'g'), regexp_replace(word, '(\\d)(\\d)', '\\2\\\\\\1') FROM words",
  'SELECT word FROM words ORDER BY word NULLS FIRST',
  'SELECT word FROM words ORDER BY word DESC NULLS LAST LIMIT 400',
]);

test('imported functions of doubles give the bits and the errors of the interpreter', async () => {
  const db = await Database.open(undefined, { mode: 'compiled' });
  await db.exec(`
    CREATE TABLE t AS SELECT (i * 1.000123)::DOUBLE / 8 AS x FROM generate_series(1, 2000) s(i);
    INSERT INTO t VALUES ('NaN'), (NULL), (1e-300), (10)`);
  const calls =
    'ln(x) log(x) log2(x) exp(x) sin(x) cos(x) tan(x) cot(x) atan(x) asin(x/300) cbrt(x) sinh(x) radians(x)';
  const query = `SELECT ${calls.split(' ')}, atan2(x, 3), power(x, 1.7), power(1, x), sign(-x), round(-x, 2), trunc(x, -1) FROM t`;
  const [first, second] = await Promise.all(MODES.map((mode) => db.query(query, [], { mode })));
  expect(first.rows()).toEqual(second.rows());
  await expectFailure(db, 'SELECT ln(x - 10) FROM t WHERE x = 10', 'INVALID_ARGUMENT', 'ln is not defined for 0');
  await expectFailure(db, 'SELECT exp(x * 9) FROM t', 'OUT_OF_RANGE');
  await db.close();
});
