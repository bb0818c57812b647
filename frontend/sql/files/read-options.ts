import type { FileColumn, FileFormat, ReadOptions } from '../../../ir/files.ts';
import { readType, typeOf } from '../expressions/type-names.ts';
import { choice, FLAG, type OptionTable, type OptionType, scalar, TEXT } from '../options.ts';
import { bodyIf, present } from '../syntax/nodes.ts';
import { parseStatement } from '../syntax/parse.ts';

export const CHARACTER = scalar('a character', (text) => (text === '\\t' ? '\t' : text));
export const FORMAT = choice<FileFormat>({
  csv: 'csv',
  text: 'text',
  json: 'json',
  parquet: 'parquet',
  arrow: 'arrow',
});
const COUNT = scalar('a whole number', (text) => (/^\d{1,9}$/.test(text) ? Number(text) : undefined));
const LIST: OptionType<readonly string[]> = { wanted: 'texts', read: (value) => [value].flat() };
export const COLUMNS = scalar("a list such as 'zip VARCHAR, price DECIMAL(9,2)'", columnsIn);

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
