import type { CopyStmt, DefElem, Node, SelectStmt } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import {
  formatNamedBy,
  type ReadOptions,
  STANDARD_INPUT,
  STANDARD_OUTPUT,
  uncompressedName,
  type WriteOptions,
} from '../../../ir/files.ts';
import type { CopyFrom, CopyTo } from '../../../ir/statement.ts';
import type { Context } from '../context.ts';
import {
  CHARACTER,
  FLAG,
  FORMAT,
  type OptionTable,
  type OptionValue,
  READ_OPTIONS,
  setOption,
  TEXT,
} from '../files/options.ts';
import { targetTable } from '../names/relations.ts';
import { toQuery } from '../queries/output.ts';
import { bodyIf, bodyOf, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest } from '../syntax/refusals.ts';
import { constantDefault, defaultOf } from './defaults.ts';
import { filledColumns } from './insert.ts';

const WRITE_OPTIONS: OptionTable<WriteOptions> = {
  format: [FORMAT, 'format'],
  delimiter: [CHARACTER, 'delimiter', 'delim', 'sep'],
  header: [FLAG, 'header'],
  nullText: [TEXT, 'nullstr', 'null'],
  escapeFormulas: [FLAG, 'escape_formulas'],
  array: [FLAG, 'array'],
};

/** An option that has no value is switched on. */
function valueIn({ arg }: Pick<DefElem, 'arg'>): OptionValue {
  if (!arg) return 'true';
  if ('Boolean' in arg) return String(arg.Boolean.boolval ?? false);
  if ('Integer' in arg) return String(arg.Integer.ival ?? 0);
  return 'List' in arg ? stringsOf(arg.List.items) : (bodyOf('String', arg).sval ?? '');
}

function settingsIn<Settings>(
  list: readonly Node[],
  table: OptionTable<Settings>,
  { text }: Context,
): Partial<Settings> {
  const settings: Partial<Settings> = {};
  for (const option of list.map((node) => bodyOf('DefElem', node))) {
    text.at(option, () => setOption(settings, table, foldName(present(option.defname)), valueIn(option)));
  }
  return settings;
}

export function bindCopy(copy: CopyStmt, context: Context): CopyFrom | CopyTo {
  const {
    relation: _,
    attlist: _list,
    query: _query,
    is_from: isFrom,
    filename: _path,
    options: _options,
    ...rest
  } = copy;
  refuseRest(rest);
  return isFrom ? bindCopyFrom(copy, context) : bindCopyTo(copy, context);
}

function bindCopyFrom(
  { relation, attlist, filename = STANDARD_INPUT, options: list = [] }: CopyStmt,
  context: Context,
): CopyFrom {
  const table = targetTable(relation, context);
  const columns = filledColumns(table, attlist && stringsOf(attlist));
  const options = settingsIn<ReadOptions>(list, READ_OPTIONS, context);
  if (options.names || options.types || options.allText)
    throw invalidQuery('COPY takes names and types from its table');
  // JSON and Parquet may lack a column that the statement lists.
  const defaults = table.columns.map((column, i) =>
    columns.includes(i) && isVolatile(defaultOf(column, context)) ? null : constantDefault(column, context),
  );
  return { kind: 'copyFrom', table: table.name, file: { patterns: [filename], options }, columns, defaults };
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

function bindCopyTo(copy: CopyStmt, context: Context): CopyTo {
  const { filename: path = STANDARD_OUTPUT } = copy;
  const given = settingsIn<WriteOptions>(copy.options ?? [], WRITE_OPTIONS, context);
  const format = given.format ?? formatNamedBy(path) ?? 'csv';
  const allowed =
    format === 'json'
      ? ['array']
      : format === 'csv' || format === 'text'
        ? ['delimiter', 'header', 'nullText', 'escapeFormulas']
        : [];
  const stray = (Object.keys(given) as (keyof WriteOptions)[]).find(
    (key) => key !== 'format' && !allowed.includes(key),
  );
  if (stray) throw invalidQuery(`the format ${format} has no option ${WRITE_OPTIONS[stray][1]}`);
  const extension = /\w*$/.exec(uncompressedName(path))?.[0].toLowerCase();
  const options: WriteOptions = {
    format,
    delimiter: extension === 'tbl' ? '|' : extension === 'tsv' || format === 'text' ? '\t' : ',',
    header: format === 'csv',
    nullText: format === 'text' ? '\\N' : '',
    escapeFormulas: false,
    array: extension === 'json',
    ...given,
  };
  const select = copy.query ? bodyIf('SelectStmt', copy.query) : selectOf(copy);
  if (!select) throw invalidQuery('COPY writes the rows of a table or of a SELECT');
  const query = toQuery(context.bindQuery(select, context));
  if (query.columns.length === 0) throw invalidQuery('a query needs at least one column');
  return { kind: 'copyTo', query, path, options };
}
