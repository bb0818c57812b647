import { oracleSuite } from '../../support/oracle.ts';
import { DOCS } from './documents.ts';

const texts = (...expressions: string[]): string => expressions.map((each) => `(${each})::text`).join(', ');

const PATHS = [
  '$.id',
  '$.req.headers',
  '$.tags[#-1]',
  '$.tags[1][1].id',
  '$[2]',
  '/tags/0',
  '/3/1',
  'id',
  '$."é"[-1]',
  '$.none',
];

// DuckDB respells numbers and escapes, so the rows that have unusual ones are left out where those would show.
oracleSuite('JSON', 'duckdb', DOCS, [
  `SELECT n, ${texts(...PATHS.flatMap((path) => [`json_extract(v, '${path}')`, `json_extract_string(j, '${path}')`, `json_exists(v, '${path}')`]))} FROM docs`,
  `SELECT n, ${texts("v ->> 'name'", "v -> 'tags'", "v ->> '$.req.url'", "j ->> '/req/url'", 'v -> 2', 'j.req.headers', 'j.tags[0]', "j['id']")} FROM docs`,
  `SELECT n, ${texts("json_extract_string(v, '$.tags[*]')", "json_extract(v, '$..id')", "json_extract_string(v, ['$.id', '$.name'])", "json_extract(v, '$.req.headers.*')")} FROM docs`,
  `SELECT n, path, json_extract_string(v, path) FROM docs, (VALUES ('$.id'), ('/tags/0'), ('name'), (NULL)) t(path)`,
  `SELECT n, json_type(v), json_type(v, '$.ms'), json_array_length(v), json_array_length(j, '$.tags'), ${texts('json_keys(v)', "json_keys(v, '$.req')", 'json_structure(v)', "json_value(v, '$.id')")} FROM docs`,
  `SELECT n, json_contains(v, '"slow"'), json_contains(v, '{"url": "/"}'), json_valid(v), json_valid(v || ']') FROM docs`,
  `SELECT ${texts("json_object('k', k, 'l', [i, NULL], 's', {'k': k})", "json_array(k, i, '[1, 2]'::json)", 'to_json(MAP {1: [k]})', "{'i': i}::json")} FROM keys`,
  `SELECT ${texts(`json_merge_patch('{"a": {"b": 1, "c": 2}, "d": 3}', '{"a": {"b": null}, "e": [1]}')`, `json(' [1, {"a": " "}] ')`, `json_pretty('[1, {"a": [], "b": {}}]')`)}`,
  `SELECT ${texts("(j -> 'é')::integer[]", "(j -> 'req')::STRUCT(url VARCHAR, headers MAP(VARCHAR, VARCHAR))", "(j -> 'tags')::varchar[]")} FROM docs WHERE n IN (0, 3, 99)`,
  `SELECT TRY_CAST(j -> 'name' AS INTEGER), TRY_CAST(v || '}' AS JSON)::text, TRY_CAST(j -> 'id' AS INTEGER) FROM docs`,
  `SELECT n, json_transform(v, '{"id": "INTEGER", "tags": ["VARCHAR"], "req": {"url": "DATE"}}')::text FROM docs WHERE n <> 2`,
  `SELECT n, e.key, e.type, e.fullkey, e.path FROM docs, json_each(j) e`,
  `SELECT key, type, atom::text, id, parent, fullkey, path FROM json_tree('{"a": [1, {"b": null}], "c": "x"}')`,
]);
