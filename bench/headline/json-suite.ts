import type { Queries } from '../workloads/workloads.ts';
import { type Suite, tasksOf } from './suites.ts';

/** A server's log, of about 300 bytes a line. Both engines make the same lines. The data and queries are model-written. */
const logOf = (rows: number): string => `CREATE TABLE lines AS SELECT i AS id,
  '{"time":' || (1700000000000 + i * 37) || ',"level":"' || ['info', 'info', 'debug', 'warn', 'error'][h % 5 + 1]
  || '","msg":"request ' || left(md5(i::VARCHAR), 8 + (h % 17)::INTEGER) || CASE WHEN h % 23 = 0 THEN ' said \\"no\\"' ELSE ' done' END
  || '","tags":[' || ['', '"slow"', '"cached","eu"', '"slow","retry","us"'][h % 4 + 1]
  || '],"req":{"method":"' || CASE WHEN h % 7 = 0 THEN 'POST' ELSE 'GET' END || '","url":"/api/items/' || h % 1009
  || '","headers":{"host":"shop.example","ua":"Mozilla/5.0 (X11; Linux x86_64) Agent/' || h % 41 || '.0"}},'
  || CASE WHEN h % 3 = 0 THEN '' ELSE '"user":{"id":' || h % 50021 || ',"plan":"' || ['free', 'pro'][h % 2 + 1] || '"},' END
  || '"res":{"status":' || [200, 200, 200, 304, 404, 500][h % 6 + 1] || ',"ms":' || h % 997 || '.' || h % 9 + 1 || '}}' AS line
  FROM (SELECT i, i * 2654435761 % 1000003 AS h FROM range(${rows}) AS t(i)) AS t`;

const queriesOn = (table: string): Queries => ({
  [`${table}-group`]: `SELECT line ->> 'level' AS level, count(*) FROM ${table} GROUP BY 1 ORDER BY 1`,
  [`${table}-filter`]: `SELECT count(*) FROM ${table} WHERE CAST(line -> 'res' ->> 'status' AS INTEGER) >= 500`,
  [`${table}-path`]: `SELECT json_extract_string(line, '$.req.headers.ua') AS agent, count(*) AS n FROM ${table}
    GROUP BY 1 ORDER BY n DESC, agent LIMIT 10`,
  [`${table}-fields`]: `SELECT line ->> '$.req.url' AS url, max(CAST(line ->> '$.res.ms' AS DOUBLE)) AS ms,
    count(line ->> '$.user.id') FROM ${table} GROUP BY 1 ORDER BY ms DESC, url LIMIT 10`,
  [`${table}-array`]: `SELECT line ->> '$.tags[0]' AS tag, sum(json_array_length(line, '$.tags')) FROM ${table}
    GROUP BY 1 ORDER BY 1 NULLS LAST`,
});

/** Extraction from a VARCHAR column in the table `lines`, and from a JSON column in `docs`. */
export const jsonSuite = (rows: number): Suite => ({
  async setUp(db) {
    await db.exec(logOf(rows));
    await db.exec('CREATE TABLE docs AS SELECT id, CAST(line AS JSON) AS line FROM lines');
  },
  tasks: tasksOf({ ...queriesOn('lines'), ...queriesOn('docs') }),
});
