import type { ColumnDefinition } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import type { CopyFrom } from '../../ir/statement.ts';
import type { GroupBuilder } from '../segments/group-builder.ts';
import { dialectOf } from './dialect.ts';
import { type Fault, faultError } from './fault.ts';
import { FieldReader } from './field-reader.ts';
import { checkHeader } from './header.ts';
import { Tokeniser } from './tokeniser.ts';
import { StreamWindow } from './window.ts';

/** Bounds the memory that a stray quote can take. */
const MAX_RECORD_BYTES = 64 * 2 ** 20;

/** Turns UTF-8, cut anywhere, into rows. It works in batches: first it finds the fields, then it reads each column. */
export class RecordReader {
  private readonly copy: CopyFrom;
  private readonly builder: GroupBuilder;
  private readonly input = new StreamWindow();
  private readonly tokeniser: Tokeniser;
  private readonly fields: readonly FieldReader[];
  private readonly names: readonly string[];
  /** The columns that take their defaults. */
  private readonly omitted: readonly number[];
  private awaitsHeader: boolean;
  /** The length of the record that the last scan could not finish. */
  private unfinished = 0;

  constructor(copy: CopyFrom, columns: readonly ColumnDefinition[], builder: GroupBuilder) {
    const dialect = dialectOf(copy);
    this.copy = copy;
    this.builder = builder;
    this.tokeniser = new Tokeniser(this.input, dialect, copy.columns.length);
    this.fields = copy.columns.map((i, field) => new FieldReader(field, columns[i], builder.columns[i], dialect));
    this.names = copy.columns.map((i) => columns[i].name);
    this.omitted = [...columns.keys()].filter((i) => !copy.columns.includes(i));
    this.awaitsHeader = copy.header;
  }

  write(chunk: Uint8Array): void {
    this.input.append(chunk);
    // An unfinished record is scanned again from its start, so waiting until it has doubled keeps the work linear.
    if (this.input.size < Math.min(2 * this.unfinished, MAX_RECORD_BYTES)) return;
    this.drain();
    this.unfinished = this.input.size;
    if (this.unfinished <= MAX_RECORD_BYTES) return;
    const reason = `the record is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB; is a quote never closed?`;
    throw new SinterError('LIMIT_EXCEEDED', `${this.copy.path}, line ${this.tokeniser.line}: ${reason}`);
  }

  /** Reads what is left at the end of the file. */
  close(): void {
    this.input.closed = true;
    this.drain();
  }

  private drain(): void {
    for (;;) {
      const count = this.tokeniser.next(this.awaitsHeader ? 1 : this.builder.room);
      const faults = count > 0 ? this.readBatch(count) : [];
      const fault = faults.sort((a, b) => a.line - b.line).at(0) ?? this.tokeniser.fault;
      if (fault) throw faultError(fault, this.copy.path, this.names);
      if (count === 0) return;
      if (this.awaitsHeader) this.awaitsHeader = false;
      else this.builder.endRows(count);
    }
  }

  /** Returns the first fault of each column that has one. */
  private readBatch(count: number): Fault[] {
    if (this.awaitsHeader) return checkHeader(this.input.bytes, this.tokeniser, this.names);
    for (const column of this.omitted) {
      for (let row = 0; row < count; row++) this.builder.columns[column].add(this.copy.defaults[column]);
    }
    return this.fields.flatMap((field) => field.read(this.input, this.tokeniser, count) ?? []);
  }
}
