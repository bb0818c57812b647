import { oracleSuite } from '../../support/oracle.ts';
import { DOCS } from './documents.ts';

const SETUP = `${DOCS}
  CREATE TABLE bins AS SELECT n, j::jsonb AS b FROM docs;
  CREATE TABLE scalars AS SELECT CAST(v AS JSONB) AS b FROM (VALUES ('1'), ('1.0'), ('10'), ('9'), ('-1'), ('-1.5'), ('-10'), ('0'),
    ('-0.0'), ('0.05'), ('"a"'), ('"ab"'), ('""'), ('"a\\n"'), ('true'), ('false'), ('null'), ('[]'), ('[1]'), ('[1.0]'), ('[0, 5]'),
    ('{}'), ('{"a": 1}'), ('{"b": 0}'), ('{"a": 1, "b": [2]}'), ('{"b": [2.00], "a": 1}')) AS t(v);`;

const texts = (...expressions: string[]): string => expressions.map((each) => `(${each})::text`).join(', ');

const arrows = (json: string): string =>
  texts(
    ...["'id'", "'name'", "'tags'", "''", "'é'", "'/users'", "'$ref'", '0', '-1', '3', '99'].flatMap((key) => [
      `${json} -> ${key}`,
      `${json} ->> ${key}`,
    ]),
    `${json} -> 'req' -> 'headers' ->> 'ua'`,
    `${json} -> 'tags' -> 1 -> -1 -> 'id'`,
    ...['{req,url}', '{tags,-1}', '{2,id}', '{}', '{req,NULL}'].flatMap((path) => [
      `${json} #> '${path}'`,
      `${json} #>> '${path}'`,
    ]),
  );

const PARTS = [
  '{}',
  '[]',
  '{"id": 1.0}',
  '{"ms": 1.5}',
  '{"ms": 100}',
  '{"tags": ["slow"]}',
  '{"req": {"url": "/a/b"}}',
  '{"req": null}',
]
  .concat(
    '{"name": "escaped"}',
    '"id"',
    '["slow", 1]',
    '[[5]]',
    '[{"id": 3}]',
    '2',
    '12',
    'null',
    '[false]',
    '{"ok": true}',
  )
  .map((part) => `'${part}'`);

oracleSuite('JSON', 'postgres', SETUP, [
  `SELECT n, ${arrows('j')} FROM docs`,
  // PostgreSQL takes a JSONB scalar for an array of one.
  `SELECT n, ${arrows('b')} FROM bins WHERE n NOT BETWEEN 5 AND 8`,
  `SELECT n, ${texts("v::jsonb -> 'req'", "v::jsonb ->> 'ms'", "v::jsonb #>> '{tags,1}'", "v::jsonb ->> 'name'", 'v::jsonb')} FROM docs`,
  `SELECT n, k, ${texts('j -> k', 'j ->> i', 'j #>> ARRAY[k]', 'jsonb_exists(j::jsonb, k)', "json_extract_path_text(j, 'tags', i::text)")} FROM docs, keys`,
  `SELECT ${texts(...['json', 'jsonb'].flatMap((type) => [`'{"a": 1, "a": 2}'::${type} -> 'a'`, `'{"a": 1, "a": {"b": 2}}'::${type} #> '{a,b}'`]))}`,
  `SELECT '[1e2, 1.50e1, 1.5e-3, -0, -0.0, 0e5, 12E+1, "\\u0041\\/\\u001f", {"bb": 1, "é": 2, "a": 3, "a": 4}]'::jsonb::text`,
  `SELECT n, json_typeof(j), jsonb_typeof(j::jsonb -> 'ms'), jsonb_array_length(j::jsonb -> 'tags'), jsonb_pretty(j::jsonb) FROM docs`,
  `SELECT n, ${PARTS.map((part) => `b @> ${part}`)}, b ? 'id', b ?| ARRAY['ok', 'slow'], b ?& ARRAY['id', 'ms', NULL] FROM bins`,
  `SELECT n, ${PARTS.map((part) => `v::jsonb @> ${part}`)} FROM docs`,
  'SELECT x.b::text, y.b::text, x.b = y.b, x.b < y.b, x.b @> y.b, x.b <@ y.b FROM scalars x, scalars y',
  'SELECT count(*) FROM scalars GROUP BY b ORDER BY b',
  'SELECT count(DISTINCT b) FROM scalars',
  "SELECT n FROM bins WHERE b -> 'id' > '1' OR b -> 'name' = '\"ann\"'",
  "SELECT (b -> 'ms')::integer, (b -> 'ms')::float8, (b -> 'ok')::boolean, (b -> 'id')::bigint FROM bins",
  `SELECT n, ${texts("json_build_object('n', n, n, j, 'v', v)", "jsonb_build_object('nn', n, 'j', j, 'nn', v)", 'jsonb_build_object(n, j)', 'json_build_array(n, NULL, j, n > 1)', 'jsonb_build_array(j, 0.50)', 'to_json(v)', 'to_jsonb(v)')} FROM docs`,
  `SELECT ${texts("to_json(TIMESTAMP '2020-01-02 03:04:05.5')", "to_json(DATE '2020-01-02')", "to_json('NaN'::float8)", 'to_json(ARRAY[1, NULL])', "to_jsonb(ARRAY['a\\'])", 'to_json(chr(1) || chr(31) || chr(9))', 'json_build_object()', 'jsonb_build_array()', "JSON_OBJECT('a': 1, 'b' VALUE 2)")}`,
  `SELECT ${texts("json_object(ARRAY['a', 'b'], ARRAY[k, 'x'])", "json_object('{a,1}')", "jsonb_object(ARRAY['k', k])")} FROM keys`,
  'SELECT row_to_json(t)::text, to_jsonb(t)::text FROM keys t',
  `SELECT ${texts('json_agg(k ORDER BY i)', 'jsonb_agg(i ORDER BY i DESC)', 'json_agg(i) FILTER (WHERE i > 99)', 'json_agg(t ORDER BY i)')} FROM keys t`,
  `SELECT ${texts('json_object_agg(k, i ORDER BY i)', 'jsonb_object_agg(k, i)')} FROM keys WHERE k IS NOT NULL`,
  "SELECT n, value::text, e::text, ordinality FROM docs, json_array_elements(j -> 'tags') WITH ORDINALITY x, json_array_elements('[0]') AS y(e)",
  "SELECT n, e::text, t FROM bins, jsonb_array_elements(b -> 'tags') e, jsonb_array_elements_text(b -> 'tags') t",
  'SELECT n, key, value::text FROM docs, json_each(j) WHERE n < 4',
  'SELECT e.* FROM (SELECT b FROM bins WHERE n < 4 OFFSET 0) t, jsonb_each_text(b) e',
  'SELECT jsonb_object_keys(b) FROM bins WHERE n < 4',
  `SELECT n, ${texts(`b || '{"id": 0}'`, "b || '[1]'", "b - 'id'", "b - ARRAY['id', 'slow']", "b #- '{1}'", `jsonb_set(b, '{-1}', '"x"')`, 'jsonb_strip_nulls(b)')} FROM bins WHERE n < 5`,
  `SELECT n, ${texts("jsonb_set(b, '{tags,5}', '1')", "jsonb_set(b, '{tags,-9}', '1')", "jsonb_set(b, '{new}', '1', false)", "jsonb_insert(b, '{tags,0}', '1', true)", "b #- '{tags,-1}'", "(b -> 'tags') - 0")} FROM bins WHERE n < 4`,
  `SELECT n, ${texts("jsonb_path_query_array(b, '$.tags[*]')", "jsonb_path_query_first(b, '$.id')", "jsonb_path_exists(b, '$.req.*')", "jsonb_path_query_array(b, '$[last]')")} FROM bins`,
  `SELECT v IS JSON, v IS JSON OBJECT, v IS NOT JSON SCALAR FROM (SELECT v FROM docs UNION ALL SELECT '{') t`,
]);
