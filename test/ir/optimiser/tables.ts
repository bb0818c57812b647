/** Three small tables with NULLs, duplicates and zeros in every column but `id`, and an empty one. */
export const SMALL_TABLES = `
  CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT, s TEXT);
  CREATE TABLE u (id INT PRIMARY KEY, a INT, b INT, s TEXT);
  CREATE TABLE v (id INT PRIMARY KEY, a INT, b INT, s TEXT);
  CREATE TABLE e (id INT PRIMARY KEY, a INT, b INT, s TEXT);
  INSERT INTO t VALUES (1, 1, 2, 'x'), (2, 1, 2, 'y'), (3, 2, NULL, 'x'), (4, NULL, 1, NULL), (5, 3, 3, 'z'),
    (6, 5, 0, 'y'), (7, NULL, NULL, 'w');
  INSERT INTO u VALUES (1, 1, 1, 'x'), (2, 1, 3, 'z'), (3, 2, 2, 'x'), (4, 2, NULL, 'y'), (5, NULL, 2, 'y'),
    (6, 4, 0, NULL), (8, 3, 5, 'q'), (9, 1, 1, 'x');
  INSERT INTO v VALUES (1, 2, 1, 'y'), (2, 0, 3, NULL), (4, NULL, NULL, 'x'), (5, 3, 2, 'z');
`;

/** A fact table with two dimensions, large enough for the estimates to matter. `name` has no dictionary. */
export const STAR_TABLES = `
  CREATE TABLE shops AS SELECT i AS id, i % 10 AS region, md5(i::text) AS name FROM generate_series(1, 5000) g(i);
  CREATE TABLE days AS SELECT i AS d, i % 7 = 0 AS closed FROM generate_series(0, 6) g(i);
  CREATE TABLE sales AS
    SELECT i * 7 % 503 AS shop, i % 7 AS day, nullif(i % 100, 0) AS amount FROM generate_series(1, 20000) g(i);
`;
