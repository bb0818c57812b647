import type { CopyStmt } from 'libpg-query';
import type { CopyFrom } from '../../../ir/statement.ts';
import type { Context } from '../context.ts';
import { targetTable } from '../names/relations.ts';
import { stringsOf } from '../syntax/nodes.ts';
import { refuseRest, unsupported } from '../syntax/refusals.ts';
import { constantDefault } from './defaults.ts';
import { filledColumns } from './insert.ts';
import { Options } from './options.ts';

export function bindCopy(copy: CopyStmt, context: Context): CopyFrom {
  const { relation, attlist, is_from: isFrom, filename: path, options: list, ...rest } = copy;
  if (!isFrom) throw unsupported('COPY TO');
  refuseRest(rest);
  if (!path) throw unsupported('COPY without a file name');
  const table = targetTable(relation, context);
  const columns = filledColumns(table, attlist && stringsOf(attlist));
  const options = new Options('COPY', list, ['format', 'delimiter', 'header', 'null'], context);
  const format =
    options.choice('format', { text: 'text', csv: 'csv' } as const) ?? (/\.csv(\.gz)?$/i.test(path) ? 'csv' : 'text');
  const written = options.text('delimiter') ?? (format === 'csv' ? ',' : '\t');
  const delimiter = written === '\\t' ? '\t' : written;
  const defaults = table.columns.map((column, i) => (columns.includes(i) ? null : constantDefault(column, context)));
  const [header, nullText] = [options.flag('header'), options.text('null')];
  return { kind: 'copyFrom', table: table.name, path, columns, defaults, format, delimiter, header, nullText };
}
