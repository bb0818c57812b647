SELECT n, t, to_char(n::decimal(30,8), t), to_char(n::float8, t), to_char(n::real, t)
FROM (VALUES ('0'), ('-0.5'), ('2.675'), ('-0.001'), ('0.125'), ('12'), ('485'), ('-1234.5'), ('1e15')) numbers(n),
  (VALUES ('9.99'), ('999'), ('.99'), ('FM990.909'), ('FM9.99'), ('9099'), ('9G999D99'), ('S999'), ('9.9S'), ('MI999'), ('FMPL999'),
    ('9SG99'), ('999PR'), ('L999'), ('RN'), ('fmrn'), ('999th'), ('99V99'), ('9.99EEEE'), ('"a9"999%')) templates(t);

SELECT to_char(5.35 / 2, '9.99'), to_char(263.10 / 100 * 15, '99.99'), to_char('NaN'::float8, '999');

SELECT z, (TIMESTAMP '2024-03-31 02:30' AT TIME ZONE z)::text, timezone(z, TIMESTAMPTZ '2024-03-31 02:30Z')::text
FROM (VALUES ('+05:30'), ('-3'), ('5'), ('+5:3:15'), ('+100'), ('UTC+3'), ('<+03>-3'), ('EST5EDT')) zones(z);

SELECT (t AT TIME ZONE '+05:30')::text, (t AT TIME ZONE '-100')::text FROM (VALUES (TIMESTAMP '2024-03-31 02:30')) times(t);

SELECT z, ('2024-03-31 02:30' || z)::timestamptz::text
FROM (VALUES ('+05:30'), ('-0330'), ('+530'), ('+5:3'), (' UTC+3'), (' + 05')) zones(z);

SELECT z, f, to_timestamp('2024-03-31 02:30 ' || z, 'YYYY-MM-DD HH24:MI ' || f)::text,
  to_date('2024-03-31 02:30 ' || z, 'YYYY-MM-DD HH24:MI ' || f)::text
FROM (VALUES ('+05:30'), ('-00:30'), ('-03')) zones(z), (VALUES ('TZH:TZM'), ('OF'), ('TZ')) fields(f);

SELECT to_char(TIMESTAMP '2024-01-01', 'TZ OF'), to_char(TIMESTAMPTZ '2024-01-01', 'tz TZH:TZM'), to_char(DATE '2024-01-01', 'TZ');

SELECT t, to_char(DATE '2024-03-05', t), to_char(12, t || '99')
FROM (VALUES ('\"YYYY\"'), ('"a\"YY\\"YY'), ('YY "YY'), ('\YY\'), ('""YY"\')) templates(t);

SELECT to_char(DATE '2024-03-05', 'DDSP'), to_date('"2024" 03', '\"YYYY\" MM')::text;

SELECT t, quote_literal(t), quote_nullable(t), quote_ident(t), format('%L|%-6s|%6s|%1$s%%', t, t, t), format('%I', coalesce(t, 'a'))
FROM (VALUES ('plain_1'), ('it''s'), ('a\b'), ('Big'), ('1st'), ('é'), ('a"b'), (''), ('all'), ('xmltable'), ('sel'), (NULL)) texts(t);

SELECT f, format(f, 'a''b', 12, NULL) FROM (VALUES ('%s'), ('%3$L %2$5s'), ('%I %L'), ('none'), (''), (NULL)) templates(f);

SELECT s, concat_ws(s, 'a', NULL, 'é', 1), translate('héllo', s, 'xÿ') FROM (VALUES (''), ('l'), ('éhl'), (NULL)) separators(s);

SELECT n, encode(repeat('a', n)::bytea, 'base64') FROM generate_series(53, 116) s(n);

SELECT t, t::bytea::text, encode(t::bytea, e), decode(encode(t::bytea, e), e)::text, encode(t::bytea, 'base64'),
  decode(encode(t::bytea, 'base64'), 'base64')::text
FROM (VALUES (''), ('a'), ('hé'), ('\x'), ('\x00fF 7f80'), ('a\\b\001'), (repeat('xyz', 19)), (repeat('€', 40))) texts(t),
  (VALUES ('hex'), ('BASE64')) encodings(e);

SELECT z, f, to_timestamp('2024-03-31 02:30' || z, 'YYYY-MM-DD HH24:MI' || f)::text
FROM (VALUES ('+05:30'), (' -11:45'), ('+02'), ('')) zones(z), (VALUES ('TZH:TZM'), ('OF'), (' OF')) fields(f)
WHERE f <> ' OF' OR z LIKE ' %';
