const series = (from: number, to: number) => `generate_series(${from}, ${to}) s(i)`;

/**
 * Scripts that each commit once. Between them they create the file, log commits, overflow the log, reuse space,
 * checkpoint, and move blocks to shrink the file.
 */
export const HISTORY = [
  'CREATE TABLE t (id INTEGER PRIMARY KEY, kind VARCHAR)',
  `INSERT INTO t SELECT i, 'kind ' || i % 3 FROM ${series(1, 300)}`,
  `BEGIN; CREATE TABLE bulk (s VARCHAR COMPRESSION plain); INSERT INTO bulk SELECT repeat(md5(i::text), 5000) FROM ${series(1, 2)}; COMMIT`,
  `BEGIN; DELETE FROM t WHERE id % 7 = 0; CREATE TABLE u AS SELECT i / 3.0 AS x FROM ${series(1, 50)}; COMMIT`,
  'DROP TABLE bulk',
  'CHECKPOINT',
  'UPDATE t SET kind = NULL WHERE id < 20',
  `CREATE VIEW long AS SELECT '${'x'.repeat(66_000)}' AS x`,
  'BEGIN; DROP VIEW long; ALTER TABLE u RENAME TO long; ALTER TABLE t ADD COLUMN n BIGINT DEFAULT 5; COMMIT',
  "INSERT INTO t VALUES (0, 'last', 9007199254740993)",
];
