import type { Choices } from './choices.ts';

/** Over one row group, and several pieces of elements in each. */
export const ROWS = 70_000;

/** Values of a number `n`, which lead the encoder to different formats, also within one list's pieces. */
const LEAVES = [
  '(n % 1000)::INT',
  '(n // 5000)::INT',
  '(CASE WHEN n % 97 = 0 THEN n * 1000 ELSE 0 END)::INT',
  '(CASE WHEN n < 90000 THEN 7 ELSE -n END)::INT',
  'n * 9007199254740',
  '(n * 1234567890123.25)::DECIMAL(30,2) * 1000',
  '(n % 777 - 300) / 4::DOUBLE + 0.125',
  "'tag' || n % 200",
  "'/path/' || n * 7919 || CASE WHEN n % 50 = 0 THEN chr(1) || 'é' ELSE '/index' END",
  'n % 3 = 0',
  "DATE '2024-01-01' + (n % 400)::INT",
];

/** Lengths for a row `i`. The last has one list that is longer than a piece. */
const LENGTHS = [
  'i * 7 % 5',
  'i * 3 % 7',
  'CASE WHEN i % 3000 < 2000 THEN 0 ELSE 9 END',
  'CASE WHEN i = 9 THEN 70000 ELSE i % 3 END',
];

const PARENTS = ['hour', 'label', 'note', 'price', 'i // 20000'];

export const FLAT = `i, (i % 24)::INT AS hour, nullif('l' || i % 5, 'l0') AS label, 'note ' || i * 31 AS note,
  CASE WHEN i % 13 > 0 THEN i % 100 / 8::DOUBLE + 0.0625 END AS price`;

/** The select list for a column of each kind of list. */
export function listsOf(choices: Choices): string {
  const sometimes = (n: string, value: string) =>
    choices.oneIn(3) ? value : `CASE WHEN (${n}) % ${11 + choices.below(9)} > 0 THEN ${value} END`;
  const leaf = (n = 'i * 3 + k') => sometimes(n, choices.pick(LEAVES).replaceAll(/\bn\b/g, `(${n})`));
  const list = (element: string, length = choices.pick(LENGTHS)) => `[${element} FOR k IN range(${length})]`;
  const struct = (n: string) => sometimes(n, `{'a': ${leaf(n)}, 'b': ${leaf(n)}}`);
  const inner = (element: string) => sometimes('i + k', `[${element} FOR j IN range((i + k) % 3)]`);
  const columns = {
    plain: list(leaf()),
    structs: list(struct('i * 3 + k')),
    deep: list(inner(struct('i + k + j')), 'i % 3'),
    entries: `map_from_entries(${list(`{'key': 'k' || k, 'value': ${leaf()}}`, 'i % 4')})`,
  };
  return Object.entries(columns)
    .map(([name, value]) => `${sometimes('i + 1', value)} AS ${name}`)
    .join();
}

/** A checksum of some values, by their text. */
const digest = (value: string): string =>
  `count(*), count(${value}), sum(length(${value}::VARCHAR)), max(${value}::VARCHAR)`;

export function queriesOf(choices: Choices, from: string): string[] {
  const parent = () => choices.pick(PARENTS);
  const unnested = (list: string, beside = 'i') => `(SELECT ${beside} AS p, unnest(${list}) AS e FROM ${from})`;
  const field = choices.pick(['a', 'b']);
  return [
    `SELECT ${digest('e')}, count(DISTINCT p) FROM ${unnested('plain', parent())}`,
    `SELECT p, ${digest(`(e.${field})`)} FROM ${unnested('structs', choices.pick(['hour', 'label', 'price']))} GROUP BY p`,
    `SELECT count(*), sum(p) FROM ${unnested('plain')} WHERE e >= (SELECT plain[1] FROM ${from} WHERE i = 41002) AND p % 3 > 0`,
    `SELECT p, ${digest('f')} FROM (SELECT p, unnest(e) AS f FROM ${unnested('deep', 'hour')}) WHERE p < 20 GROUP BY p`,
    `SELECT e.key, ${digest('e.value')} FROM ${unnested('map_entries(entries)')} GROUP BY 1`,
    `SELECT len(structs), cardinality(entries), deep IS NULL, count(*) FROM ${from} GROUP BY ALL`,
    `SELECT i, plain[-1], structs[2].${field}, deep::VARCHAR, entries::VARCHAR FROM ${from} WHERE i % ${choices.pick([97, 1999])} = 9`,
    `SELECT count(DISTINCT ${choices.pick(['plain', 'structs', 'deep'])}), count(entries['k1']) FROM ${from}`,
  ];
}

export const WRITES = [
  'DELETE FROM t WHERE i % 7 = 3 OR i BETWEEN 20000 AND 30000',
  'UPDATE t SET hour = hour + 1, plain = plain[2:] WHERE i % 1000 = 9',
  'INSERT INTO t SELECT * REPLACE (i + 100000 AS i) FROM t WHERE i BETWEEN 10 AND 40',
  'CHECKPOINT',
];
