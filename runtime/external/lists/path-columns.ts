import { foldName, indexOfName } from '../../../ir/catalog.ts';
import { invalidArgument, SinterError } from '../../../ir/errors.ts';
import type { FileReference } from '../../../ir/files.ts';
import { compareText, parseScalar, type Scalar } from '../../../ir/scalar.ts';
import { BIGINT, BOOLEAN, DATE, familyOf, type SqlType, TIMESTAMP, VARCHAR } from '../../../ir/types.ts';
import { type Notify, placed } from '../../../storage/external/files/faults.ts';
import type { FileConstants } from '../../../storage/external/interchange/file-constants.ts';
import { castOf } from '../../../storage/external/text/inference/reading.ts';

/** A column that the files' paths give: their names, or the values in their `key=value` folders. */
export interface PathColumn extends FileConstants {
  readonly texts: readonly (string | null)[];
  /** Nothing has asked for it. A statement may name it if no other column has that name, and `*` leaves it out. */
  readonly isImplicit: boolean;
  /** What happens if the files have a column of this name themselves. */
  readonly onClash: 'yield' | 'replace' | 'fail';
}

const foldersOf = (path: string): string[] => path.split(/[/\\]/).slice(0, -1);

/** Hive escapes single characters, and others each byte of UTF-8. A stray `%` is a character. */
const unescaped = (text: string): string =>
  text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });

interface Partition {
  readonly folder: string;
  readonly key: string;
  readonly text: string | null;
}

/** By their folded keys. Of two folders with one key, the inner counts. */
function partitionsIn(path: string): Map<string, Partition> {
  const partitions = new Map<string, Partition>();
  for (const folder of foldersOf(path)) {
    const [, written, value] = /^([^=]+)=([^=]*)$/.exec(folder) ?? [];
    if (!written) continue;
    const isNull = value === '__HIVE_DEFAULT_PARTITION__' || value === 'NULL';
    const key = unescaped(written);
    partitions.set(foldName(key), { folder, key, text: isNull ? null : unescaped(value) });
  }
  return partitions;
}

/** As in CSV, digits with leading zeros stay text. */
const GUESSES: readonly (readonly [SqlType, RegExp])[] = [
  [BIGINT, /^(0|-?[1-9]\d*)$/],
  [BOOLEAN, /^(true|false)$/],
  [DATE, /^\d{4}-\d\d?-\d\d?$/],
  [TIMESTAMP, /^\d{4}-\d\d?-\d\d?([ T]\d\d:\d\d(:\d\d(\.\d{1,6})?)?)?$/],
];

function guessedType(texts: readonly (string | null)[]): SqlType {
  const distinct = [...new Set(texts)].filter((text) => text !== null);
  const holds = (type: SqlType, text: string): boolean => castOf(type, text) !== undefined;
  const guess = GUESSES.find(([type, form]) => distinct.every((text) => form.test(text) && holds(type, text)));
  return guess && distinct.length > 0 ? guess[0] : VARCHAR;
}

/** A path column's texts in some type. Only text can be empty. */
export function valuesAs(
  type: SqlType,
  { name, texts }: Pick<PathColumn, 'name' | 'texts'>,
  files: readonly string[],
): Scalar[] {
  return texts.map((text, file) => {
    try {
      return text === null || (text === '' && familyOf(type) !== 'text') ? null : parseScalar(type, text);
    } catch (error) {
      throw placed(`${files[file]}, column "${name}"`, error);
    }
  });
}

/**
 * The columns of `key=value` folders, in the order of their names. They are implicit if the paths as written spell out
 * all those folders, since a file does not gain columns by where it happens to lie.
 */
function partitionColumns(files: readonly string[], { patterns, list }: FileReference, notify: Notify): PathColumn[] {
  const { partitionTypes = [], guessesPartitionTypes = true } = list;
  const isAsked = list.partitioned ?? partitionTypes.length > 0;
  const partitions = files.map(partitionsIn);
  const all = partitions.flatMap((each) => [...each.values()]);
  const written = patterns.map((pattern) => new Set(foldersOf(`${pattern}/`)));
  const isImplicit = !isAsked && all.every(({ folder }) => written.every((folders) => folders.has(folder)));
  const keys = new Map(all.toReversed().map(({ key }) => [foldName(key), key]));
  const stray = partitionTypes.find(({ name }) => !keys.has(foldName(name)));
  if (stray)
    throw new SinterError('UNDEFINED_COLUMN', `hive_types names "${stray.name}", which no folder has as its key`);
  const columns = [...keys].flatMap(([folded, name]): PathColumn[] => {
    const lacking = files[partitions.findIndex((each) => !each.has(folded))];
    if (lacking && !isAsked) {
      notify(`${lacking} is in no folder ${name}=…, so "${name}" is no column; hive_partitioning = true makes it one`);
      return [];
    }
    const texts = partitions.map((each) => each.get(folded)?.text ?? null);
    const declared = partitionTypes[indexOfName(partitionTypes, name)]?.type;
    const type = declared ?? (guessesPartitionTypes ? guessedType(texts) : VARCHAR);
    const values = valuesAs(type, { name, texts }, files);
    return [{ name, type, texts, values, isImplicit, onClash: isAsked ? 'replace' : 'yield' }];
  });
  return columns.sort((a, b) => compareText(a.name, b.name));
}

/** The columns that the names of a reference's files give. */
export function pathColumnsOf(files: readonly string[], reference: FileReference, notify: Notify): PathColumn[] {
  const { nameColumn, partitioned, partitionTypes } = reference.list;
  if (partitioned === false && partitionTypes) throw invalidArgument('hive_types needs hive_partitioning');
  const partitions = partitioned === false ? [] : partitionColumns(files, reference, notify);
  const name = nameColumn || 'filename';
  const isTaken = indexOfName(partitions, name) >= 0;
  if (isTaken && nameColumn) throw nameClash(name);
  if (isTaken || nameColumn === false) return partitions;
  const onClash = nameColumn ? 'fail' : 'yield';
  return [{ name, type: VARCHAR, texts: files, values: files, isImplicit: !nameColumn, onClash }, ...partitions];
}

export const nameClash = (name: string): SinterError =>
  new SinterError('DUPLICATE_NAME', `the files have a column "${name}" already; write filename = 'another_name'`);
