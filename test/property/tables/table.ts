import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { quoteText } from '../../../frontend/sql/syntax/spelling.ts';
import { withFolder } from '../../support/folder.ts';
import type { Comparison } from '../../support/oracle.ts';
import type { Choices } from '../choices.ts';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  INTEGER,
  KEY,
  literal,
  MONEY,
  QUARTERS,
  REAL,
  SMALLINT,
  TEXT,
  TIMESTAMP,
  type ValueType,
  WIDE,
} from './values.ts';

type Values = readonly (string | null)[];

export interface Column {
  readonly name: string;
  readonly type: ValueType;
  readonly values: Values;
}

export interface Table {
  readonly name: string;
  readonly rowCount: number;
  readonly columns: readonly Column[];
}

const ROW_GROUP = 65_536;

const COLUMN_TYPES = {
  k: KEY,
  i: INTEGER,
  j: INTEGER,
  b: BIGINT,
  x: QUARTERS,
  d: DOUBLE,
  s: TEXT,
  t: TEXT,
  day: DATE,
  f: BOOLEAN,
  m: MONEY,
  w: WIDE,
  h: SMALLINT,
  r: REAL,
  ts: TIMESTAMP,
};

/** A table with a row number, `id`, and columns of every kind. Some values come from `relative`, so that joins match. */
export function randomTable(choices: Choices, name: string, rowCount: number, relative?: Table): Table {
  const id = { name: 'id', type: INTEGER, values: Array.from({ length: rowCount }, (_, row) => String(row)) };
  const others = Object.entries(COLUMN_TYPES).map(([name, type]) => {
    const borrowed = relative?.columns.find((column) => column.name === name)?.values ?? [];
    let values: Values = [];
    while (values.length < rowCount) {
      values = values.concat(segment(choices, type, Math.min(ROW_GROUP, rowCount - values.length), [borrowed, values]));
    }
    return { name, type, values };
  });
  return { name, rowCount, columns: [id, ...others] };
}

/** One row group of a column, in a shape that invites one of the formats. */
function segment(choices: Choices, type: ValueType, length: number, lenders: readonly Values[]): Values {
  const fresh = type.domain(choices);
  const lender = choices.pick([[], ...lenders, ...lenders]);
  const draw = () => (lender.length > 0 && !choices.oneIn(4) ? choices.pick(lender) : fresh());
  const fill = (value: () => string | null) => Array.from({ length }, value);
  const few = (most: number) => {
    const vocabulary = choices.some(1, most, draw);
    return fill(() => choices.pick(vocabulary));
  };
  const runs = (meanLength: number) => {
    let value = draw();
    return fill(() => {
      if (choices.oneIn(meanLength)) value = choices.oneIn(8) ? null : draw();
      return value;
    });
  };
  const values = choices.either(
    () => fill(draw),
    () => fill(draw),
    () => fill(fresh).sort((a, b) => type.compare(a ?? '', b ?? '')),
    () => few(choices.pick([1, 4, 17, 300])),
    () => runs(choices.pick([4, 50, 3000])),
  );
  const nullRarity = choices.pick([0, 0, 0, 0, 0, 2, 10, 10, 500, 1]);
  return nullRarity === 0 ? values : values.map((value) => (choices.oneIn(nullRarity) ? null : value));
}

/** Creates a table in both engines, through a file. */
export async function loadTable(comparison: Comparison, { name, rowCount, columns }: Table): Promise<void> {
  await comparison.exec(`CREATE TABLE ${name} (${columns.map((column) => `${column.name} ${column.type.sql}`)})`);
  const field = (value: string | null) => (value === null ? 'NULL' : `"${value.replaceAll('"', '""')}"`);
  const lines = Array.from({ length: rowCount }, (_, row) => `${columns.map(({ values }) => field(values[row]))}\n`);
  await withFolder(async (folder) => {
    const path = join(folder, `${name}.csv`);
    await writeFile(path, lines.join(''));
    const copy = `COPY ${name} FROM ${quoteText(path)} (FORMAT csv, HEADER false, NULL 'NULL'`;
    await comparison.db.exec(`${copy})`);
    await comparison.oracle.exec(`${copy}, AUTO_DETECT false)`);
  });
}

/** Statements that leave a table with deleted rows and a tail. Each `id` stays unique. */
export function randomWrites(choices: Choices, table: Table): string[] {
  const { name, rowCount } = table;
  const [, ...columns] = table.columns;
  const newValue = ({ type }: Column) => literal(type, choices.oneIn(5) ? null : type.domain(choices)());
  const someRows = () =>
    choices.either(
      () => `id % ${2 + choices.below(70)} = 1`,
      () => `id = ${choices.below(rowCount + 1)}`,
      () => `id < ${choices.below(rowCount + 1)} AND id >= ${choices.below(rowCount + 1) >> 1}`,
    );
  let nextId = rowCount;
  return choices.some(1, 4, () =>
    choices.either(
      () => `DELETE FROM ${name} WHERE ${someRows()}`,
      () => `INSERT INTO ${name} VALUES ${choices.some(1, 20, () => `(${nextId++}, ${columns.map(newValue)})`)}`,
      () => {
        const column = choices.pick(columns);
        return `UPDATE ${name} SET ${column.name} = ${newValue(column)} WHERE ${someRows()}`;
      },
    ),
  );
}
