import { type ColumnDefinition, foldName, indexOfName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { FileColumn, ReadOptions } from '../../../ir/files.ts';
import type { DefaultValue } from '../../../ir/statement.ts';
import { VARCHAR } from '../../../ir/types.ts';
import { BATCH_RECORDS } from '../../kernels/text.ts';
import { typeOfShaped } from '../json/shape.ts';
import { ColumnReader } from './column-reader.ts';
import { DISCARD, type RowSink } from './column-sink.ts';
import type { Reading } from './inference/reading.ts';
import { declaredReadings, guessedReadings } from './inference/readings.ts';
import { type InferenceState, TypeInference } from './inference/type-inference.ts';

/** Each column has buffers of its own, so a JSON file whose keys are data must not add columns without end. */
const MAX_COLUMNS = 10_000;

/** The table that COPY fills. */
export interface CopyTarget {
  readonly columns: readonly ColumnDefinition[];
  /** The positions of the columns that the file fills. */
  readonly filled: readonly number[];
  /** For each column, its value if the file gives none. */
  readonly defaults: readonly DefaultValue[];
}

/** All that another thread needs to read as a text table does. */
export interface TextTableState {
  readonly options: ReadOptions;
  readonly referenced: readonly string[] | undefined;
  readonly target: CopyTarget | undefined;
  readonly names: readonly string[];
  readonly guesses: readonly InferenceState[];
}

/**
 * The columns that text files are read into, over one pass or several. A pass builds row groups until a text
 * contradicts a guess or a new column appears. From there on it is spoiled, and only serves to improve the guesses.
 */
export class TextTable {
  readonly readers: ColumnReader[] = [];
  /** The readers of a target's filled columns, in the order of a record's fields. */
  readonly filled: readonly ColumnReader[] | undefined;
  /** The rows that the current pass has taken from each file so far. */
  readonly fileRows: number[] = [];
  /** How many rows it has been given, in all passes. */
  rows = 0;
  /** Every column by its folded name. One that the statement does not mention has no reader. */
  private readonly known = new Map<string, { readonly name: string; readonly reader?: ColumnReader }>();
  private readonly guessed: readonly Reading[];
  private sink: RowSink | undefined;

  constructor(
    readonly options: ReadOptions,
    private readonly referenced: readonly string[] | undefined,
    private readonly target: CopyTarget | undefined,
  ) {
    this.guessed = guessedReadings(options);
    for (const column of target?.columns ?? []) this.addReader(column, column);
    for (const { name } of options.columns ?? []) this.readerOf(name);
    this.filled = target?.filled.map((position) => this.readers[position]);
  }

  /** A text table that goes on from another's state. It is spoiled until a pass begins. */
  static from({ options, referenced, target, names, guesses }: TextTableState): TextTable {
    const textTable = new TextTable(options, referenced, target);
    for (const name of names) textTable.readerOf(name);
    for (const [i, reader] of textTable.readers.entries()) {
      reader.guess.knowledge = guesses[i];
      reader.follow();
    }
    return textTable;
  }

  /** One that goes on from this one's state, but reads no other columns than those with these folded names. */
  fork(relevant: readonly string[] | undefined): TextTable {
    if (!relevant) return TextTable.from(this.state);
    const readers = this.readers.filter(({ name }) => relevant.includes(foldName(name)));
    // A column that is yet to appear may be one that the statement names.
    const absent = this.referenced?.filter((name) => !this.known.has(name)) ?? [];
    const guesses = readers.map(({ guess }) => guess.knowledge);
    return TextTable.from({ ...this.state, referenced: [...relevant, ...absent], guesses });
  }

  /** Takes up the columns that a fork has found, and what it has ruled out. */
  learnFrom(fork: TextTable): void {
    for (const { name, reader } of fork.known.values()) {
      const own = this.readerOf(name);
      const before = own?.guess.shape;
      if (reader) own?.guess.learnFrom(reader.guess);
      // The rows are the same under any shape, but a statement may have been bound to the former one.
      if (typeOfShaped(before) !== typeOfShaped(own?.guess.shape)) this.spoil();
      own?.follow();
    }
  }

  get state(): TextTableState {
    const { options, referenced } = this;
    const defaults = this.target?.defaults.map((value) => (typeof value === 'function' ? null : value)) ?? [];
    const target = this.target && { ...this.target, defaults };
    const names = Array.from(this.known.values(), ({ name }) => name);
    return { options, referenced, target, names, guesses: this.readers.map(({ guess }) => guess.knowledge) };
  }

  get columns(): FileColumn[] {
    return Array.from(this.known.values(), ({ name, reader }) => reader?.definition ?? { name, type: VARCHAR });
  }

  get isSpoiled(): boolean {
    return this.sink === undefined;
  }

  /** The most rows that may be added before {@link endRows}. */
  get room(): number {
    return Math.min(BATCH_RECORDS, this.sink?.room ?? Infinity);
  }

  /** The reader for a name in a file, if its values are wanted. Unless there is a target, a new name adds a column. */
  readerOf(name: string): ColumnReader | undefined {
    const folded = foldName(name);
    if (this.filled) return this.filled[indexOfName(this.filled, name)];
    if (!this.known.has(folded) && (!this.options.columns || this.declarationOf(name))) {
      if (this.known.size >= MAX_COLUMNS) throw new SinterError('LIMIT_EXCEEDED', `over ${MAX_COLUMNS} columns`);
      const isWanted = this.referenced?.includes(folded) ?? true;
      const reader = isWanted ? this.addReader({ name, notNull: false }, this.declarationOf(name)) : undefined;
      this.known.set(folded, { name, reader });
    }
    return this.known.get(folded)?.reader;
  }

  /** The type that a column has been given, whether or not the statement mentions it. */
  declarationOf(name: string): (FileColumn & { readonly notNull?: boolean }) | undefined {
    const declared = this.target?.columns ?? this.options.columns ?? this.options.types ?? [];
    if (declared[0]?.name !== '') return declared[indexOfName(declared, name)];
    const position = [...this.known.keys()].indexOf(foldName(name));
    return declared[position < 0 ? this.known.size : position];
  }

  /** A column's value where a file gives none. */
  defaultOf(position: number): DefaultValue {
    return this.target?.defaults[position] ?? null;
  }

  /** Whether a column's default is computed for each row, which only this thread can do. */
  variesByRow(position: number): boolean {
    return typeof this.defaultOf(position) === 'function';
  }

  /** Adds the value of a column that some records lack. A spoiled pass needs only to try it. */
  addMissing(position: number, count: number): void {
    const [reader, value] = [this.readers[position], this.defaultOf(position)];
    const rows = this.isSpoiled ? Math.min(1, count) : count;
    if (typeof value !== 'function') reader.addRepeated(value, rows);
    else for (let row = 0; row < rows; row++) reader.add(value());
  }

  /** Starts a pass. */
  begin(sink: RowSink): void {
    this.sink = sink;
    this.fileRows.length = 0;
    for (const [i, reader] of this.readers.entries()) reader.fill(sink.columns[i]);
  }

  endRows(count: number): void {
    this.sink?.endRows(count);
    this.rows += count;
    this.countRows(count);
  }

  /** Counts rows towards the latest file. */
  countRows(count: number): void {
    if (this.fileRows.length > 0) this.fileRows[this.fileRows.length - 1] += count;
  }

  readonly spoil = (): void => {
    if (this.sink) for (const reader of this.readers) reader.fill(DISCARD);
    this.sink = undefined;
  };

  private addReader(column: Omit<ColumnDefinition, 'type'>, declared: FileColumn | undefined): ColumnReader {
    const readings = declared ? declaredReadings(declared.type, this.options) : this.guessed;
    const reader = new ColumnReader(column, new TypeInference(readings, declared?.type), this.spoil);
    this.spoil();
    this.readers.push(reader);
    return reader;
  }
}
