SELECT 7 / 2, -7 / 2, -7 % 3, 7.0 / 2, 1.25 * 0.2, 2 ^ 10, 0x1F, 1_000, 1e3, 1.5e-3, -2147483648, 9223372036854775808, 5 & 3 | 8, 1 << 4, ~5;
SELECT id, amount * units + 1, amount % 3, -amount, round(amount, 1), round(amount / 3, 2), round(avg(amount) OVER ()::numeric, 2), ceil(amount), trunc(amount), abs(amount), sign(amount) FROM orders;
SELECT 2.5::int, 2.5::float8::int, (-2.5)::int, '12'::bigint, true::int, 3::boolean, 'yes'::boolean, 1.005::decimal(4,2), 'abcdef'::varchar(3), 12.50::text, 0.1::real::numeric, 1e-15::float8::numeric;
SELECT id, units BETWEEN 1 AND 2, units NOT BETWEEN SYMMETRIC 3 AND 1, units IN (1, 2, NULL), units NOT IN (1, customer), amount IN (7.25, 40, 0.101) FROM orders;
SELECT id, units IS DISTINCT FROM customer, (units > 1) IS NOT TRUE, (units > 1) IS UNKNOWN, (day, amount) IS NOT NULL, units > 1 AND amount > 10, units > 1 OR amount > 10 FROM orders;
SELECT id, (customer, units) < (2, 2), (customer, units) >= (1, 2), (customer, units) <> (1, 2), (customer, units) IN ((1, 2), (2, NULL)), (customer, units) IS NOT DISTINCT FROM (4, NULL) FROM orders;
SELECT id, units = ANY (ARRAY[1, 3]), units <> ALL (ARRAY[1, NULL]), units > ALL (ARRAY[0, 1]) FROM orders;
SELECT id, CASE units WHEN 1 THEN 'one' WHEN 2 THEN 'two' END, CASE WHEN units = 0 THEN 0.5 ELSE 10 / units END, coalesce(amount, units, 0), nullif(units, 2), greatest(units, customer, 2), least(day, '2024-02-01') FROM orders;
SELECT count(*) FROM orders WHERE amount > 7.245 AND units < 2.5 AND day < TIMESTAMP '2024-02-01 00:00:01' AND id < 1e20 AND amount <> '7.251';
SELECT name || ' of ' || city, concat(name, city, id), concat_ws('-', name, city), upper(name), length(name), octet_length(name), left(name, -1), right(name, 2), reverse(name), id || name FROM customers;
SELECT substring('héllo' FROM 2 FOR 3), substring('hello' FROM 0 FOR 3), substring('ab12' FROM '[0-9]+'), position('l' IN 'héllo'), trim(BOTH 'x' FROM 'xax'), trim(LEADING FROM '  a '), overlay('hello' PLACING 'XY' FROM 2 FOR 3), lpad('7', 3, '0'), rpad('abc', 2), split_part('a,b,c', ',', -1), initcap('hello wORLD'), translate('abc', 'ab', 'x'), md5('é');
SELECT name LIKE '_e%', name ILIKE 'a%', name NOT LIKE '%!%' ESCAPE '!', name SIMILAR TO '(A|B)%', name ~ '^[A-D]', name !~* 'E', name LIKE ANY (ARRAY['A%', '%o']), regexp_replace(name, '([a-z])', '<\1>', 'g') FROM customers;
SELECT day + 1, day - DATE '2024-01-01', day + INTERVAL '1 month', day - wait, wait * 1.5, -wait, age(day, DATE '2000-02-29'), day + TIME '10:30' FROM orders;
SELECT extract(year FROM day), extract(week FROM day), extract(isodow FROM day), extract(doy FROM day), extract(epoch FROM day), extract(epoch FROM wait), date_part('quarter', day), date_trunc('week', day), date_trunc('quarter', day::timestamp) FROM orders;
SELECT to_char(day, 'YYYY-MM-DD Dy Mon FMMonth Q IW'), to_char(amount, 'FM999,990.00'), to_char(amount, '999D9'), to_char(day + wait, 'HH24:MI:SS HH12 AM') FROM orders;
SELECT to_char(day, 'FM"Day" DD'), to_char(day, 'DD FM-MM'), to_char(day, 'FMFMDD'), to_char(day, 'DDFM') FROM orders;
SELECT to_date('05 Dec 2000', 'DD Mon YYYY'), to_timestamp('2024-02-29 13:05', 'YYYY-MM-DD HH24:MI'), to_timestamp(1700000000.5), make_date(2024, 2, 29), make_interval(days => 3, mins => 5), date_bin('15 minutes', TIMESTAMP '2024-01-01 10:44', '2001-01-01');
SELECT INTERVAL '3' DAY, INTERVAL '1.5' YEAR, INTERVAL '1 2:03:04' DAY TO MINUTE, INTERVAL '1-2' YEAR TO MONTH, INTERVAL 'P1Y2M3DT4H', INTERVAL '1 day' = INTERVAL '24 hours', '2024-01-01 10:00:00.5'::timestamp(0), TIME '23:00' + INTERVAL '2 hours';
SELECT TIMESTAMPTZ '2024-06-01 12:00+02', TIMESTAMP '2024-06-01 12:00' AT TIME ZONE 'America/New_York', TIMESTAMPTZ '2024-01-01 00:00Z' AT TIME ZONE 'Asia/Tokyo', TIMESTAMP '2024-03-01' - TIMESTAMP '2024-01-31 12:00', current_date = now()::date;
SELECT '\x00ff'::bytea, length('\x00ff'::bytea), encode('abc', 'base64'), decode('6162', 'hex') || 'c', E'a\tb\'', $$it's; ?$$, U&'\00e9', 'b' COLLATE "C" > 'B';
SELECT sqrt(2), ln(10), exp(1), log(1000), log(2, 8), power(2, 0.5), mod(9, 4), div(9, 4), gcd(12, 18), width_bucket(5.35, 0, 10, 5), degrees(pi()), round(2.5::float8), round(1234.5, -2), floor(-0.5::float8);
SELECT format('%s has %s%%', name, boss), format('%2$s %1$s', 1, NULL), format('%5s|%-5s|%L|%L', name, true, 'a''\', city), quote_literal(id), num_nulls(city, boss), num_nonnulls(city, 1), regexp_instr(name, 'e'), factorial(id) FROM customers;
SELECT (a, b) OVERLAPS (c, d) FROM (SELECT day FROM orders WHERE id IN (10, 11, 13, 16)) s, LATERAL (SELECT s.day AS a) w, (VALUES (DATE '2024-02-01'), (NULL)) x(b), (VALUES (DATE '2024-01-31'), ('2024-02-10'), (NULL)) y(c), (VALUES (DATE '2024-02-01'), ('2024-03-01'), (NULL)) z(d) ORDER BY a, b, c, d;
SELECT justify_days(INTERVAL '1 month -35 days'), justify_hours(INTERVAL '27 hours'), justify_interval(INTERVAL '1 mon -1 hour'), to_char(INTERVAL '26 hours 5 min', 'HH24:MI:SS'), to_char(TIME '13:05', 'HH:MI am');
SELECT t AT TIME ZONE 'EST', t AT TIME ZONE 'CET', t AT TIME ZONE INTERVAL '2 hours', t::timestamp AT TIME ZONE INTERVAL '-2 hours', date_trunc('day', t, 'America/New_York'), make_timestamptz(2024, 1, 2, 3, 4, 5.5) FROM (SELECT TIMESTAMPTZ '2024-07-01 01:00 PDT' AS t) s;
SELECT TIMESTAMP '2024-03-10 02:30' AT TIME ZONE 'America/New_York', TIMESTAMP '2024-11-03 01:30' AT TIME ZONE 'America/New_York', '2024-1-5'::date, '20240105'::date, 'January 5, 2024'::date, '2024-01-05 3:04 PM'::timestamp;
SELECT round(201 / 200.0, 2), round(57 / 200.0, 2), (5 / 2.0)::int, floor(0.3 / 0.1), round(9.99, 1), ceil(-0.1), 1e15::float8::text, 1e6::real::text, -2147483648 % -1;
SELECT to_char(TIMESTAMP '2024-03-05 14:07:09.123456', 'Day, DD Month YYYY "at" HH:MI:SS.MS US am DDD D ID WW W CC J YY MON dy FMDDth'), to_char(-1234.5, 'FM$9,999.00'), to_char(1234, '99'), to_date('1/5/24', 'MM/DD/YY');
SELECT id, amount::real IN (99.99, 0.1), amount::real IN (99.99, units), amount::real IN (amount, units), amount::real IN (99.99, 1::float8) FROM orders;
SELECT width_bucket(0.29, 0, 1, 100), width_bucket(amount, 0.1, 40, 7), width_bucket(units, 3, 0.5, 2) FROM orders;
SELECT date_bin('7 days', day, '2024-01-01') FROM orders;
SELECT round(i * 0.1 / 100 * 15, 2), round((i / 40.0 - 1) * 100), floor(i / 100.0 * 100), ceil((i / 100.0 - 1) * 100), trunc(-i / 100.0 * 7, 2), ((i / 400.0 - 1) * 100)::numeric(9,1), ((i / 200.0 - 1) * 100)::int, round(i / 100.0 * 500, -1) FROM generate_series(1, 500) i;
SELECT ceil(q), floor(-q), round(q - 0.5), ceil(q - 1) FROM (SELECT (1e12 + id - 12) / 1e12 AS q FROM orders) s;
SELECT date_trunc('hour', t, 'Europe/London'), date_trunc('hour', t, 'Asia/Kathmandu'), date_trunc('day', t, 'Europe/London') FROM generate_series(TIMESTAMPTZ '2024-10-26 23:30Z', '2024-10-27 02:30Z', '1 hour') t;
SELECT regexp_instr(name, 'x?', id), regexp_count(name, 'x?', id) FROM customers;
SELECT CASE WHEN units > id THEN 'many' WHEN amount > 20 THEN 'dear' WHEN units = 1 THEN '' END AS k, count(*) FROM orders GROUP BY 1 ORDER BY 1;
SELECT o.id, CASE WHEN units > 2 THEN name WHEN amount > 20 THEN 'Zed' END k, coalesce(CASE WHEN o.id > units THEN name END, name, '?') FROM orders o LEFT JOIN customers c ON c.id = o.id ORDER BY k, 1;
SELECT id, k < 'c', k IN ('b', 'x'), upper(k), k = j, k > j FROM (SELECT id, CASE WHEN units > id THEN 'd' ELSE 'b' END k, CASE WHEN amount > id THEN 'b' ELSE 'c' END j FROM orders) s;
SELECT k, count(*) FROM (SELECT 'b' AS k FROM orders UNION ALL SELECT name FROM customers UNION ALL SELECT NULL UNION ALL SELECT 'a') s GROUP BY k ORDER BY k;
SELECT i, md5(repeat('aé', i / 3) || repeat('z', i % 3)) FROM generate_series(0, 200) i;
SELECT concat_ws('😀, ', NULL, name, '', id), concat_ws('', name, NULL), concat_ws('-', NULL, NULL), concat_ws(name, id, 1), concat_ws(NULL, name) FROM customers;
SELECT name ~ '.*a', name ~ '.*?^A|n$', name ~ '.*', name ~* '.*(N)' FROM customers;
SELECT i, x::numeric(12,2), (-x)::numeric(20,3), (x * 1e6)::numeric(18,0), (x / 1e4)::numeric(9,8), x::numeric::float8::text, (x * 1e9)::numeric(30,4), round(x::numeric, 2) FROM (SELECT i, i * 0.05::float8 * 1.19::float8 + (i % 40 - 20) * 1e-15::float8 * (i % 3) * i / 20 AS x FROM generate_series(1, 3000) i) s;

SELECT n, d, n << d, n >> d, n::bigint << d, n::smallint << d, sign(n), sign(n * 1e30), num_nulls(n, d, 1),
  greatest(n, d, 2, n - d, NULL, -n), least(n::text, d::text, 'x', NULL, n || 'a'), width_bucket(n, -5, 70, 7), width_bucket(n, 70, -5, 7),
  width_bucket(n::float8, -5, 70.5, 7), width_bucket(n::float8, 70, -5, 7)
FROM (VALUES (-300), (-5), (0), (17), (70), (32767), (NULL)) numbers(n), (VALUES (0), (3), (31), (40), (NULL)) distances(d);

SELECT x, x::real::decimal(38, 4)::text, x::real::decimal(38, 0)::text, (x::real / 1e30::real)::real::decimal(9, 8)::text
FROM (VALUES ('0'), ('1234.125'), ('-1234.375'), ('0.1'), ('-0.00005'), ('0.00004'), ('999999.5'), ('-2.5'), ('-7.7e30'), (NULL)) numbers(x);
