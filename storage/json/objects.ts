import { foldName } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import type { Notify } from '../interchange/source.ts';
import type { ColumnReader } from '../text/column-reader.ts';
import type { TextFile } from '../text/encoding.ts';
import type { Sheet } from '../text/sheet.ts';
import type { StreamWindow } from '../text/window.ts';
import { BACKSLASH, type JsonScanner } from './scanner.ts';
import { addValue, stringOf } from './values.ts';

/** A key as it is written, and where its values go. */
interface Key {
  readonly bytes: Uint8Array;
  readonly reader: ColumnReader | undefined;
  /** The last row that had it. */
  row: number;
}

/** Turns scanned objects into rows. */
export class ObjectReader {
  private readonly keys = new Map<string, Key>();
  /** The keys of the objects before, by position. Most objects repeat them. */
  private readonly usual: Key[] = [];
  /** For each of the sheet's readers, its key. */
  private readonly keysOfReaders = new Map<ColumnReader, Key>();
  private readonly taken = new Set<string>();
  private row = 0;

  constructor(
    private readonly file: TextFile,
    private readonly input: StreamWindow,
    private readonly sheet: Sheet,
    private readonly notify: Notify,
  ) {}

  addObject({ members, memberCount }: JsonScanner): void {
    let given = 0;
    for (let i = 0; i < memberCount; i++) {
      const key = this.keyAt(i, members[4 * i], members[4 * i + 1]);
      if (this.addMember(key, members[4 * i + 2], members[4 * i + 3])) given++;
    }
    this.endRow(given);
  }

  /** Adds a record that is no object, as the column `value`. */
  addBareValue(start: number, end: number): void {
    this.endRow(Number(this.addMember(this.keyNamed('value', new Uint8Array(0)), start, end)));
  }

  private addMember(key: Key, start: number, end: number): boolean {
    const { reader } = key;
    if (!reader) return false;
    try {
      if (key.row === this.row) throw new SinterError('INVALID_FILE', 'the object has this key twice');
      key.row = this.row;
      addValue(reader, this.file, this.input, start, end);
      return true;
    } catch (error) {
      throw error instanceof SinterError
        ? new SinterError(error.code, `column "${reader.name}": ${error.message}`)
        : error;
    }
  }

  private endRow(given: number): void {
    const { sheet } = this;
    if (given < sheet.readers.length) {
      for (const [position, reader] of sheet.readers.entries()) {
        if (this.keysOfReaders.get(reader)?.row !== this.row) sheet.addMissing(position);
      }
    }
    this.row++;
  }

  private keyAt(position: number, start: number, end: number): Key {
    const { bytes } = this.input;
    const usual: Key | undefined = this.usual[position];
    if (usual?.bytes.length === end - start) {
      let at = start;
      while (at < end && bytes[at] === usual.bytes[at - start]) at++;
      if (at === end) return usual;
    }
    const written = bytes.slice(start, end);
    this.usual[position] = this.keyNamed(stringOf(this.file.decode(written)), written);
    return this.usual[position];
  }

  private keyNamed(name: string, bytes: Uint8Array): Key {
    const known = this.keys.get(name);
    if (known) return known;
    // Keys that differ only in case are columns of their own.
    let column = name || 'column';
    for (let suffix = 2; this.taken.has(foldName(column)); suffix++) column = `${name}_${suffix}`;
    this.taken.add(foldName(column));
    const reader = this.sheet.readerOf(column);
    if (!reader && this.sheet.filled) this.notify(`${this.file.name}: the key "${name}" fills no column`);
    reader?.escapeWith(BACKSLASH);
    const key = { bytes, reader, row: -1 };
    this.keys.set(name, key);
    if (reader) this.keysOfReaders.set(reader, key);
    return key;
  }
}
