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
  'SELECT word FROM words ORDER BY word NULLS FIRST',
  'SELECT word FROM words ORDER BY word DESC NULLS LAST LIMIT 400',
]);
