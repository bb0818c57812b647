import type { FileColumn, FileFormat, ReadOptions } from '../../../ir/files.ts';
import { invalidArgument } from '../../../ir/functions/operation.ts';
import { readType, typeOf } from '../expressions/type-names.ts';
import { unknownName } from '../names/suggestions.ts';
import { bodyIf, present } from '../syntax/nodes.ts';
import { parseStatement } from '../syntax/parse.ts';
import { invalidQuery } from '../syntax/refusals.ts';

/** The value of an option as it is written. A flag or a number counts as its text. */
export type OptionValue = string | readonly string[];

/** Turns an option's value into a setting, or gives nothing if it cannot be one. */
export interface OptionType<T> {
  readonly wanted: string;
  read(value: OptionValue): T | undefined;
}

const scalar = <T>(wanted: string, read: (text: string) => T | undefined): OptionType<T> => ({
  wanted,
  read: (value) => (typeof value === 'string' ? read(value) : undefined),
});

function choice<T>(meanings: Readonly<Record<string, T>>): OptionType<T> {
  const known = new Map(Object.entries(meanings));
  return scalar(`one of ${[...known.keys()].join(' ')}`, (word) => known.get(word.toLowerCase()));
}

export const TEXT = scalar('a text', (text) => text);
export const CHARACTER = scalar('a character', (text) => (text === '\\t' ? '\t' : text));
export const FLAG = choice({ true: true, false: false, on: true, off: false, 1: true, 0: false });
export const FORMAT = choice<FileFormat>({
  csv: 'csv',
  text: 'text',
  json: 'json',
  parquet: 'parquet',
  arrow: 'arrow',
});
const COUNT = scalar('a whole number', (text) => (/^\d{1,9}$/.test(text) ? Number(text) : undefined));
const LIST: OptionType<readonly string[]> = { wanted: 'texts', read: (value) => [value].flat() };
const COLUMNS = scalar("a list such as 'zip VARCHAR, price DECIMAL(9,2)'", columnsIn);

function columnsIn(list: string): FileColumn[] | undefined {
  const { tableElts = [], ...rest } = parsedColumns(list) ?? {};
  const definitions = tableElts.flatMap((element) => bodyIf('ColumnDef', element) ?? []);
  const isPlain = definitions.length === tableElts.length && definitions.every(({ constraints }) => !constraints);
  if (!isPlain || definitions.length === 0 || 'inhRelations' in rest) return undefined;
  return definitions.map(({ colname, typeName }) => ({
    name: present(colname),
    type: typeOf(readType(present(typeName))),
  }));
}

function parsedColumns(list: string) {
  try {
    return bodyIf('CreateStmt', parseStatement(`CREATE TABLE t (${list})`).tree);
  } catch {
    return undefined;
  }
}

/** For each setting, the type of its option and the names by which that goes. The first is the one in the manual. */
export type OptionTable<Settings> = {
  readonly [Key in keyof Settings]-?: readonly [OptionType<Settings[Key]>, ...string[]];
};

export const READ_OPTIONS: OptionTable<ReadOptions> = {
  format: [FORMAT, 'format'],
  encoding: [TEXT, 'encoding'],
  delimiter: [CHARACTER, 'delimiter', 'delim', 'sep'],
  quote: [CHARACTER, 'quote'],
  escape: [CHARACTER, 'escape'],
  header: [FLAG, 'header'],
  skip: [COUNT, 'skip'],
  nullTexts: [LIST, 'nullstr', 'null'],
  nullPadding: [FLAG, 'null_padding'],
  keepEmptyRows: [FLAG, 'keep_empty_rows'],
  decimalSeparator: [choice({ '.': '.', ',': ',' }), 'decimal_separator', 'decimal'],
  dateFormat: [TEXT, 'dateformat', 'date_format'],
  timestampFormat: [TEXT, 'timestampformat', 'timestamp_format'],
  names: [LIST, 'names'],
  types: [COLUMNS, 'types'],
  allText: [FLAG, 'all_varchar'],
};

/** Adds an option to some settings. Those that the table does not know are refused. */
export function setOption<Settings>(
  settings: Partial<Settings>,
  table: OptionTable<Settings>,
  name: string,
  value: OptionValue,
): void {
  const keys = Object.keys(table) as (keyof Settings)[];
  const key = keys.find((each) => table[each].includes(name));
  if (!key)
    throw unknownName(
      'INVALID_ARGUMENT',
      'option',
      name,
      keys.map((each) => String(table[each][1])),
    );
  if (key in settings) throw invalidQuery(`the option ${name} is given twice`);
  const [{ read, wanted }] = table[key];
  settings[key] = read(value);
  if (settings[key] === undefined) throw invalidArgument(`the option ${name} must be ${wanted}, not "${value}"`);
}
