import type { CopyStmt, SelectStmt } from 'libpg-query';
import {
  type FileFormat,
  formatNamedBy,
  STANDARD_INPUT,
  STANDARD_OUTPUT,
  uncompressedName,
  type WriteOptions,
} from '../../../ir/files.ts';
import type { CopyFrom, CopyTo } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { READER_OPTIONS, type ReaderOptions, referenceTo } from '../files/file-list-options.ts';
import { CHARACTER, FORMAT } from '../files/read-options.ts';
import { targetTable } from '../names/relations.ts';
import { FLAG, type OptionTable, settingsIn, TEXT } from '../options.ts';
import { toResult } from '../plans/output.ts';
import { bodyIf, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest } from '../syntax/refusals.ts';
import { defaultValueOf } from './defaults.ts';
import { filledColumns } from './insert.ts';

const WRITE_OPTIONS: OptionTable<WriteOptions> = {
  format: [FORMAT, 'format'],
  delimiter: [CHARACTER, 'delimiter', 'delim', 'sep'],
  header: [FLAG, 'header'],
  nullText: [TEXT, 'nullstr', 'null'],
  escapeFormulas: [FLAG, 'escape_formulas'],
  array: [FLAG, 'array'],
};

/** The options that each format takes besides FORMAT. */
const DELIMITED_OPTIONS = ['delimiter', 'header', 'nullText', 'escapeFormulas'] as const;
const FORMAT_OPTIONS: Partial<Record<FileFormat, readonly (keyof WriteOptions)[]>> = {
  csv: DELIMITED_OPTIONS,
  text: DELIMITED_OPTIONS,
  json: ['array'],
};

export function bindCopy(copy: CopyStmt, context: BindContext): CopyFrom | CopyTo {
  const { relation, attlist, query, is_from: isFrom, filename, options, ...rest } = copy;
  refuseRest(rest);
  return isFrom ? bindCopyFrom(copy, context) : bindCopyTo(copy, context);
}

function bindCopyFrom(
  { relation, attlist, filename = STANDARD_INPUT, options: list = [] }: CopyStmt,
  context: BindContext,
): CopyFrom {
  const table = targetTable(relation, context);
  const columns = filledColumns(table, attlist && stringsOf(attlist));
  const options = settingsIn<ReaderOptions>(list, READER_OPTIONS, context.text);
  if (options.names || options.types || options.columns || options.allText || options.candidateTypes)
    throw invalidQuery('COPY takes names and types from its table');
  const defaults = table.columns.map((column) => defaultValueOf(column, context));
  return { kind: 'copyFrom', table: table.name, file: referenceTo([filename], options), columns, defaults };
}

/** The query that `COPY name (columns) TO` is short for. */
function selectOf({ relation, attlist = [{ A_Star: {} }] }: CopyStmt): SelectStmt {
  const targetList = attlist.map((field) => ({ ResTarget: { val: { ColumnRef: { fields: [field] } } } }));
  return {
    targetList,
    fromClause: [{ RangeVar: present(relation) }],
    limitOption: 'LIMIT_OPTION_DEFAULT',
    op: 'SETOP_NONE',
  };
}

function bindCopyTo(copy: CopyStmt, context: BindContext): CopyTo {
  const { filename: path = STANDARD_OUTPUT } = copy;
  const options = withDefaults(settingsIn<WriteOptions>(copy.options ?? [], WRITE_OPTIONS, context.text), path);
  const select = copy.query ? bodyIf('SelectStmt', copy.query) : selectOf(copy);
  if (!select) throw invalidQuery('COPY writes the rows of a table or of a SELECT');
  return { kind: 'copyTo', query: toResult(context.bindQuery(select, context)), path, options };
}

/** What is not given follows from the format, and that from the file's extension. */
function withDefaults(given: Partial<WriteOptions>, path: string): WriteOptions {
  const format = given.format ?? formatNamedBy(path) ?? 'csv';
  const keys = Object.keys(given) as (keyof WriteOptions)[];
  const stray = keys.find((key) => key !== 'format' && !FORMAT_OPTIONS[format]?.includes(key));
  if (stray) throw invalidQuery(`the format ${format} has no option ${WRITE_OPTIONS[stray][1]}`);
  const extension = /\w*$/.exec(uncompressedName(path))?.[0].toLowerCase();
  return {
    format,
    delimiter: extension === 'tbl' ? '|' : extension === 'tsv' || format === 'text' ? '\t' : ',',
    header: format === 'csv',
    nullText: format === 'text' ? '\\N' : '',
    escapeFormulas: false,
    array: extension === 'json',
    ...given,
  };
}
