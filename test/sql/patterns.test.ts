import { sqlSuite } from '../support/sql-suite.ts';

// The values are DuckDB's. PostgreSQL's own functions are compared with it in `queries`.
sqlSuite('patterns and templates', '', ({ gives, fails }) => {
  gives("SELECT strptime('2021-01-15 09:05:07 -0330', '%Y-%m-%d %H:%M:%S %z')::text", [['2021-01-15 12:35:07+00']]);
  gives("SELECT strptime('2024-03-31 02:30 UTC+3', '%Y-%m-%d %H:%M %Z')::text", [['2024-03-30 23:30:00+00']]);
  gives("SELECT strftime(TIMESTAMPTZ '2024-01-01', '%z|%Z'), strftime(DATE '2024-01-01', '%z|%Z')", [
    ['+00|UTC', '+00|'],
  ]);
  gives(
    String.raw`SELECT regexp_extract(E'é.b\r\na{1', p)
      FROM (VALUES ('[[:alpha:]]+'), ('\pL'), ('\Q.b\E'), ('.+'), ('a{1'), ('[[:^alpha:]]+')) patterns(p)`,
    [['b'], ['é'], ['.b'], ['é.b\r'], ['a{1'], ['é.']],
  );
  gives(
    String.raw`SELECT t ~ '^(a+)+$', regexp_count(t, '(a|aa)*\mb'), length(regexp_replace(t, '(a*)*(a*)*c|!', '\1'))
      FROM (SELECT repeat('a', n) || '!' AS t FROM (VALUES (50), (200000)) v(n)) texts ORDER BY 3`,
    [
      [false, 0, 50],
      [false, 0, 200000],
    ],
  );
  gives(
    String.raw`SELECT regexp_matches('A.', 'a.', 'il'), regexp_matches('ax', 'a.', 'l'), regexp_matches(E'a\nb', '^b', 'm'),
      regexp_extract(E'A\nb', '(a.)b', 1, 'is')`,
    [[true, false, false, 'A\n']],
  );
  fails("SELECT regexp_extract('a', '(?i:a)')", 'UNSUPPORTED', '(?i:');
  fails("SELECT substring('ab' SIMILAR 'a_' ESCAPE '#')", 'UNSUPPORTED', 'SIMILAR');
  fails("SELECT 'a' ~ '[[.space.]]'", 'UNSUPPORTED', '[.space.]');
  fails("SELECT to_char(1, '9.9.9')", 'INVALID_ARGUMENT', 'two decimal points');
});
