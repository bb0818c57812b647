import type { FileListOptions, FileReference, ReadFormat } from '../../../ir/files.ts';
import { publicName } from '../../../ir/urls.ts';
import { FLAG, type OptionTable, scalar } from '../options.ts';
import { COLUMNS } from './column-types.ts';
import { FOREIGN_OPTIONS, type ForeignOptions, withoutForeign } from './foreign-options.ts';
import { READ_OPTIONS, readOptionsOf, type WrittenReadOptions } from './read-options.ts';

const COLUMN_NAME = scalar("true, false or a column's name", (text) => {
  const flag = FLAG.read(text);
  return flag === undefined ? text || undefined : flag && 'filename';
});

const FILE_LIST_OPTIONS: OptionTable<FileListOptions> = {
  nameColumn: [COLUMN_NAME, 'filename'],
  partitioned: [FLAG, 'hive_partitioning'],
  partitionTypes: [COLUMNS, 'hive_types'],
  guessesPartitionTypes: [FLAG, 'hive_types_autocast'],
  unionByName: [FLAG, 'union_by_name'],
};

export type ReaderOptions = WrittenReadOptions & FileListOptions & ForeignOptions;

/** All that a reader or `COPY … FROM` takes. */
export const READER_OPTIONS: OptionTable<ReaderOptions> = { ...READ_OPTIONS, ...FILE_LIST_OPTIONS, ...FOREIGN_OPTIONS };

/** Sets the options of the list apart from those of its format, and the paths' secrets apart from their names. */
export function referenceTo(paths: readonly string[], given: ReaderOptions, format?: ReadFormat): FileReference {
  const { nameColumn, partitioned, partitionTypes, guessesPartitionTypes, unionByName, ...options } = given;
  const list = { nameColumn, partitioned, partitionTypes, guessesPartitionTypes, unionByName };
  return { paths, patterns: paths.map(publicName), options: readOptionsOf(withoutForeign(options), format), list };
}
