import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { BATCH_RECORDS, MEMBER, type StagedText } from '../../kernels/text.ts';
import type { Notify } from '../files/faults.ts';
import type { TextFile } from '../text/text-file.ts';
import type { TextTable } from '../text/text-table.ts';
import type { StreamWindow } from '../text/window.ts';
import { MemberReader } from './members.ts';
import type { JsonScanner } from './scanner.ts';
import { stringOf } from './values.ts';

/** Bounds the keys that are remembered, those that fill no column too. Each costs some room beside its name. */
const MAX_KEY_BYTES = 64 * 2 ** 20;
const KEY_BYTES = 256;

/** A key as it is written, and where its values go. */
interface Key {
  readonly bytes: Uint8Array;
  readonly members: MemberReader | undefined;
}

/** Turns scanned objects into rows. It sorts the members of a batch by their keys, and then reads each column. */
export class ObjectReader {
  private readonly keys = new Map<string, Key>();
  /** The keys of the objects before, by position. Most objects repeat them. */
  private readonly usual: Key[] = [];
  /** The positions of the last object's members that fill a column. */
  private readonly wanted: number[] = [];
  /** By the position of their columns in the text table. */
  private readonly columns: (MemberReader | undefined)[] = [];
  private readonly taken = new Set<string>();
  private keyBytes = 0;
  /** The line on which each record of the batch ends. */
  private readonly lines = new Float64Array(BATCH_RECORDS);
  /** The records in the batch. */
  count = 0;

  constructor(
    private readonly file: TextFile,
    private readonly input: StreamWindow,
    private readonly textTable: TextTable,
    private readonly notify: Notify,
  ) {}

  /** The keys that have been met, in order. The column of each depends on those before it. */
  get names(): string[] {
    return [...this.keys.keys()];
  }

  set names(names: readonly string[]) {
    for (const name of names) this.keyNamed(name, new TextEncoder().encode(JSON.stringify(name)));
  }

  /** The key that the latest object began with, as it is written. */
  get firstKey(): Uint8Array | undefined {
    return this.usual.at(0)?.bytes;
  }

  addObject({ members, memberCount }: JsonScanner): void {
    this.wanted.length = 0;
    for (let i = 0; i < memberCount; i++) {
      const key = this.keyAt(i, members[4 * i], members[4 * i + 1]);
      if (key.members) this.wanted.push(i);
      key.members?.note(this.count, members[4 * i + 2], members[4 * i + 3]);
    }
    this.lines[this.count++] = this.input.line;
  }

  /** Adds an object with the keys of the one before it, given a {@link MEMBER} for each. */
  addAlike(table: Int32Array): void {
    for (const i of this.wanted) {
      const at = i * MEMBER.size;
      this.usual[i].members?.note(this.count, table[at + MEMBER.start], table[at + MEMBER.end]);
    }
    this.lines[this.count++] = this.input.line;
  }

  /** Adds a whole record to one column. */
  addBareValue(name: string, start: number, end: number): void {
    this.keyNamed(name, new Uint8Array(0)).members?.note(this.count, start, end);
    this.lines[this.count++] = this.input.line;
  }

  /** Reads the batch into the text table, and starts the next. If it throws, the window is at the line of the fault. */
  readBatch(text: StagedText): void {
    const { textTable, count } = this;
    let first: { readonly row: number; readonly error: SinterError } | undefined;
    for (const position of textTable.readers.keys()) {
      const addMissing = (rows: number) => textTable.addMissing(position, rows);
      this.columns[position] ??= new MemberReader(textTable.readers[position], this.file, this.input);
      const fault = this.columns[position].read(text, count, addMissing, textTable.defaultOf(position) === null);
      if (fault && fault.row < (first?.row ?? count)) first = fault;
    }
    this.count = 0;
    if (first) {
      this.input.line = this.lines[first.row];
      throw first.error;
    }
    textTable.endRows(count);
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
    this.keyBytes += KEY_BYTES + bytes.length;
    if (this.keyBytes > MAX_KEY_BYTES)
      throw new SinterError('LIMIT_EXCEEDED', `the distinct keys take over ${MAX_KEY_BYTES / 2 ** 20} MiB`);
    // Keys that differ only in case are columns of their own.
    let column = name || 'column';
    for (let suffix = 2; this.taken.has(foldName(column)); suffix++) column = `${name}_${suffix}`;
    this.taken.add(foldName(column));
    const reader = this.textTable.readerOf(column);
    if (!reader && this.textTable.filled) this.notify(`${this.file.name}: the key "${name}" fills no column`);
    const key = { bytes, members: reader && new MemberReader(reader, this.file, this.input) };
    this.keys.set(name, key);
    if (reader) this.columns[this.textTable.readers.indexOf(reader)] = key.members;
    return key;
  }
}
