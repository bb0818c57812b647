const DOCUMENTS = [
  '{"id": 1, "name": "ann", "tags": ["slow", "new"], "req": {"url": "/", "headers": {"ua": "x y"}}, "ms": 1.50}',
  '{"id":2,"name":"b\\u00f6b \\"q\\" \\ud83d\\ude00\\n","tags":[],"req":{"url":"/a\\/b","name":"inner"},"ms":-3,"ok":true}',
  '  {\n"req" : null , "id" : 9007199254740993, "tags" : [ "a" , [ 1, { "id" : 0 } ] , null ] , "na\\u006de" : "escaped" }\t',
  '{"name": "id", "x": "\\"id\\": 5, }]", "": 0, "ms": 1e2, "/users": 7, "$ref": "r", "é": [10, 20, 30]}',
  '[1, "id", {"id": 3}, [4, 5], "slow", 2.0, false]',
  '"id"',
  '12',
  'null',
  'true',
  '[]',
  '{}',
];

const rows = DOCUMENTS.map((json, n) => `(${n}, '${json}')`).join(', ');

/** The same documents as text and as JSON, and a NULL. */
export const DOCS = `
  CREATE TABLE docs AS SELECT n, CAST(v AS VARCHAR) AS v, CAST(v AS JSON) AS j FROM (VALUES ${rows}, (99, NULL)) AS t(n, v);
  CREATE TABLE keys AS SELECT * FROM (VALUES ('id', 0), ('name', -1), ('', 2), ('slow', 9), (NULL, NULL)) AS t(k, i);`;
