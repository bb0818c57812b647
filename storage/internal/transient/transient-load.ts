import { expected } from '../../../ir/errors.ts';
import type { ValueTable } from '../../../ir/expressions/expression.ts';
import { type Dictionary, GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { SMALL_SEGMENT_ROWS } from '../encodings/choose.ts';
import { storeDictionary } from '../encodings/dictionary-entries.ts';
import type { Sequence } from '../encodings/sequence.ts';
import { findDistinct } from '../encodings/sequences/find-coding.ts';
import { sampleOf } from '../encodings/sequences/gather.ts';
import { symbolTableOf } from '../encodings/symbols/symbol-table.ts';
import type { ParallelBuilder, TransientRequest } from '../loading/parallel-builder.ts';
import { portableEntries } from '../loading/portable-values.ts';
import type { Segment } from '../segment.ts';
import { builderFor, type GroupDestination } from '../segments/group-builder.ts';
import { SegmentTarget } from '../segments/target.ts';
import { textsOf, transientValues } from './column-values.ts';
import { GroupCutter } from './group-cutter.ts';
import { decodeSymbols, type SymbolTables } from './symbol-codes.ts';
import { MIN_USED_SHARE, type TransientInput } from './transient-group.ts';
import { joinSlices, rowCountOf, type TransientColumn, type TransientSlice } from './transient-rows.ts';

/** Which of a sink's columns fills one of the table's, and what its values stand for. */
export interface ColumnFeed {
  readonly position: number;
  readonly dictionary?: ValueTable;
  readonly symbols?: {
    readonly tables: SymbolTables;
    /** The position of the column that tells each row's table. */
    readonly numbers: number;
    /** A join may have repeated the text, which then deserves a dictionary. */
    readonly mayRepeat: boolean;
  };
}

/** Consecutive rows for a table. If they are all of one stored group's, some columns may have its segments, unchanged. */
export interface TransientBatch {
  readonly slices: readonly TransientSlice[];
  readonly untouched?: readonly (Segment | undefined)[];
}

interface LentInput {
  readonly input: TransientInput;
  readonly dictionary?: Dictionary;
}

/** Makes row groups of what an encoding sink writes. Codes, symbols and whole segments pass without being decoded. */
export class TransientLoad {
  private readonly cutter: GroupCutter;
  private readonly lent = new Map<ValueTable, Dictionary>();

  constructor(
    private readonly builder: ParallelBuilder,
    private readonly destination: GroupDestination,
    private readonly feeds: readonly ColumnFeed[],
  ) {
    const inSymbols = new Set(feeds.flatMap(({ position, symbols }) => (symbols ? [position] : [])));
    this.cutter = new GroupCutter(builder.groupRows, inSymbols);
  }

  /** Takes all that it needs of the slices before it first waits. */
  async add(batches: readonly TransientBatch[]): Promise<void> {
    const requests = batches.flatMap(({ slices, untouched }) => {
      if (!untouched?.some(Boolean)) return this.cutter.add(slices).map((group) => this.requestFor(group, true));
      return [...this.rest(), this.requestFor(slices, true, untouched)];
    });
    this.cutter.detach();
    for (const request of requests) await this.builder.addTransient(request);
  }

  /** Adds the rows that fill no group. */
  async finish(): Promise<void> {
    for (const request of this.rest()) await this.builder.addTransient(request);
  }

  private rest(): TransientRequest[] {
    const slices = this.cutter.takeRest();
    return slices.length > 0 ? [this.requestFor(slices, false)] : [];
  }

  private requestFor(
    slices: readonly TransientSlice[],
    full: boolean,
    untouched: TransientBatch['untouched'] = [],
  ): TransientRequest {
    const rows = rowCountOf(slices);
    const needed = this.feeds.flatMap(({ position, symbols }, at) =>
      untouched[at] ? [] : [position, symbols?.numbers ?? position],
    );
    const positions = [...new Set(needed)];
    const { columns, buffer, bytes } = joinSlices(slices, positions, (size) => this.builder.bufferFor(size));
    const columnAt = (position: number) => columns[positions.indexOf(position)];
    const inputs = this.feeds.map(({ position, dictionary, symbols }, at): LentInput => {
      if (untouched[at]) return { input: { kind: 'untouched' } };
      const column = columnAt(position);
      if (dictionary) return this.asCodes(column, dictionary, at, rows, full);
      return symbols
        ? this.asSymbols(column, columnAt(symbols.numbers), symbols, at, rows)
        : { input: { kind: 'values', column } };
    });
    const loans = {
      dictionary: (at: number) => expected(inputs[at].dictionary, 'dictionary on loan'),
      segment: (at: number) => expected(untouched[at], 'segment on loan'),
    };
    return { group: { rows, full, inputs: inputs.map(({ input }) => input) }, loans, buffer, bytes };
  }

  /** A few more rows for a column that has a dictionary keep to that one if they can. */
  private asCodes(column: TransientColumn, table: ValueTable, at: number, rows: number, full: boolean): LentInput {
    const entries = entriesOf(table);
    const isLent =
      entries.kind === 'texts' &&
      entries.count <= Math.min(GROUP_ROWS, rows / MIN_USED_SHARE) &&
      (full || !this.hasDictionary(at));
    if (isLent && !this.lent.has(table))
      this.lent.set(table, storeDictionary(entries, 'text', new SegmentTarget(this.destination.blocks)));
    return {
      input: { kind: 'codes', column, entries: portableEntries(entries), hasLoan: isLent },
      dictionary: this.lent.get(table),
    };
  }

  /** The codes stay as they are unless the encoder would, or must, choose something else for their text. */
  private asSymbols(
    column: TransientColumn,
    numberColumn: TransientColumn,
    { tables, mayRepeat }: NonNullable<ColumnFeed['symbols']>,
    at: number,
    rows: number,
  ): LentInput {
    const numbers = transientValues(numberColumn, rows);
    const { sequence } = numbers;
    const table = sequence.kind === 'integers' && sequence.min === sequence.max ? tables[sequence.min] : undefined;
    const isFree = this.destination.columns[at].compression === undefined && !this.hasDictionary(at);
    if (!table || !isFree || rows <= SMALL_SEGMENT_ROWS || (mayRepeat && repeats(column)))
      return { input: { kind: 'values', column: decodeSymbols(column, numbers, tables) } };
    const { dictionary, ratio } = table;
    return { input: { kind: 'symbols', column, lengths: symbolTableOf(dictionary).lengths(), ratio }, dictionary };
  }

  private hasDictionary(at: number): boolean {
    return this.destination.after.at(-1)?.segments[at].encoded.kind === 'dict';
  }
}

/** Under one symbol table, texts are equal if their codes are. The empty ones, which NULLs have too, do not count. */
function repeats(column: TransientColumn): boolean {
  const sample = sampleOf(textsOf(column));
  const filled = sample.bounds.filter((end, at) => at > 0 && end > sample.bounds[at - 1]).length;
  return findDistinct(sample, (1 - 1 / 128) * filled) !== undefined;
}

const knownEntries = new WeakMap<ValueTable, Sequence>();

function entriesOf(table: ValueTable): Sequence {
  const known = knownEntries.get(table);
  if (known) return known;
  const builder = builderFor(table, table.values.length);
  for (const value of table.values) builder.add(value);
  const { sequence } = builder.take();
  knownEntries.set(table, sequence);
  return sequence;
}
