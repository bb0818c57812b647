WITH spans(i) AS (SELECT t::interval FROM (VALUES ('0 days'), ('1 year 2 mons -3 days +04:05:06'), ('-1 mon 1 day'), ('1.5 HOURS'),
  ('-00:00:00.000001'), ('1000:30'), ('2 weeks -36 hours'), ('250 milliseconds'), ('-13 months -1 days 1 sec'), ('1.5 days'),
  ('3 days ago'), ('P1Y2DT3M'), (' 1d 2h '), ('45 days 123456789 hours'), (NULL)) texts(t))
SELECT a.i::text, b.i::text, (a.i + b.i)::text, (a.i - b.i)::text, (-a.i)::text, (TIME '23:30' + a.i)::text, (a.i::time)::text,
  date_trunc('hour', a.i)::text, date_trunc('quarter', a.i)::text, justify_interval(a.i)::text
FROM spans a, spans b;

SELECT i::text, f, (i * f)::text, (i / f)::text
FROM (VALUES (INTERVAL '1 mon 1 day 1 sec'), ('-7 mons 10 days'), ('3 microseconds'), ('1 year -25 hours')) spans(i),
  (VALUES (0.5::float8), (-1.5), (3), (7), (0.001), (123.456)) factors(f);

SELECT t::text, i::text, (t + i)::text, (t - i)::text
FROM (VALUES (TIMESTAMP '2024-01-31 12:00'), ('1969-12-31 23:59:59.5'), ('2000-02-29'), ('0500-03-31')) times(t),
  (VALUES (INTERVAL '1 mon'), ('-13 mons 2 days -1 hour'), ('100 years'), ('36 hours'), ('0')) spans(i);

WITH times(t) AS (VALUES (TIMESTAMP '2024-01-31 12:00'), ('2024-03-01 11:00'), ('1969-12-31 23:59:59.5'), ('2000-02-29'), ('0001-01-01'))
SELECT a.t::text, b.t::text, age(a.t, b.t)::text, date_trunc('century', a.t)::text, date_trunc('millennium', a.t)::text FROM times a, times b;

SELECT make_time(n, 2 * n, s)::text, make_timestamp(2000 + n, n, n, n, n, s)::text, make_interval(n, -n, n, n, -n, n, s)::text,
  make_interval(days => n)::text
FROM (VALUES (1), (12)) numbers(n), (VALUES (0::float8), (59.999999), (1.0000005), (0.0000025), (60)) seconds(s);

SELECT f, ('10:00:00' || f)::time::text, ('2024-01-01 10:00:07' || f)::timestamp::text, ('0:00:03' || f)::interval::text,
  ('2' || f || ' seconds')::interval::text
FROM (VALUES ('.0000005'), ('.0000015'), ('.0000025'), ('.1234565'), ('.9999995'), ('.00000051')) fractions(f);

SELECT z, t::text, (t AT TIME ZONE z)::text, (t AT TIME ZONE 'UTC' AT TIME ZONE z)::text
FROM (VALUES ('Europe/Paris'), ('America/New_York'), ('Australia/Lord_Howe'), ('Asia/Kolkata'), ('UTC'), (NULL)) zones(z),
  (VALUES (TIMESTAMP '2024-03-31 00:59:59.999999'), ('2024-03-31 01:00'), ('2024-03-31 02:30'), ('2024-10-27 02:30'), ('2024-11-03 01:30'),
    ('2024-04-07 01:45'), ('1967-04-30 06:59:59.9999'), ('1967-04-30 07:00'), ('1500-06-01'), ('3000-07-01'), (NULL)) times(t);

SELECT t, to_char(TIMESTAMP '2024-08-05 09:30:07.012945', t), to_char(TIMESTAMP '0987-12-31 23:00:00.9', t)
FROM (VALUES ('RM|rm|FMRM'), ('FF1 FF2 FF3 FF4 FF5 FMFF6'), ('Y,YYY FMY,YYY Y,YYYth'), ('IYY IY SSSSS')) templates(t);

SELECT i::text, extract(quarter FROM i), log(2, n)::float8 FROM (VALUES (INTERVAL '14 mons', 8), ('11 mons', 1024), ('0', 1)) spans(i, n);
