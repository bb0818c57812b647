import { SinterError } from '../../../ir/errors.ts';
import type { FileColumn, Partitioning } from '../../../ir/files.ts';
import { publicName } from '../../../ir/urls.ts';
import type { PartitionKey } from '../../../storage/external/writing/partitions.ts';
import { uriEncoded } from '../paths/escapes.ts';

const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

/** Escapes the first character too. */
const disguised = (text: string): string => `%${text.charCodeAt(0).toString(16).toUpperCase()}${text.slice(1)}`;

/** Readers look for NULL before they unescape, so a text that spells it stays a text. */
function valueName(text: string | null): string {
  if (text === null) return NULL_PARTITION;
  return text === NULL_PARTITION || /^null$/i.test(text) ? disguised(text) : uriEncoded(text);
}

/** A folder that starts with a dot would be hidden. */
const keyName = (name: string): string => uriEncoded(name).replace(/^\./, disguised);

/** Names the files of a partitioned write, and decides on those that its folder holds already. */
export class HiveLayout {
  readonly #keyNames: readonly string[];
  readonly #fileName: string;

  constructor(
    private readonly path: string,
    private readonly partitioning: Partitioning,
    columns: readonly FileColumn[],
  ) {
    this.#keyNames = partitioning.keys.map((at) => keyName(columns[at].name));
    this.#fileName = partitioning.fileName.replaceAll('{i}', '0').replace(/\{uuid(v4)?\}/g, () => crypto.randomUUID());
  }

  /** The path of a partition's file within the folder. */
  fileOf(key: PartitionKey): string {
    return key.map((text, at) => `${this.#keyNames[at]}=${valueName(text)}/`).join('') + this.#fileName;
  }

  /**
   * The old files that are to go. OVERWRITE takes only what such a write can have left, so that a mistyped path does not
   * empty a folder of other things.
   */
  outdatedAmong(files: readonly string[], notify: (message: string) => void): string[] {
    const [{ oldFiles, fileName }, name] = [this.partitioning, publicName(this.path)];
    if (oldFiles === 'refuse' && files.length > 0) {
      const reason = 'the folder is not empty; add OVERWRITE, OVERWRITE_OR_IGNORE or APPEND';
      throw new SinterError('IO_ERROR', `cannot write "${name}": ${reason}`);
    }
    if (oldFiles !== 'remove') return [];
    const shapeOf = (file: string) => file.replace(/\{(i|uuid(v4)?)\}|[\da-f]{8}(-[\da-f]{4}){4}[\da-f]{8}|\d+/g, '0');
    const isOutdated = (file: string) =>
      /^([^/=]+=[^/]*\/)+[^/]+$/.test(file) || (this.#keyNames.length === 0 && shapeOf(file) === shapeOf(fileName));
    const other = files.find((file) => !isOutdated(file));
    if (other) notify(`${name}: OVERWRITE keeps the files outside key=value folders, such as "${other}"`);
    return files.filter(isOutdated);
  }
}
