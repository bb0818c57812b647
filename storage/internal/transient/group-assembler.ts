import { expected } from '../../../ir/errors.ts';
import type { ValueTable } from '../../../ir/expressions/expression.ts';
import { type Dictionary, GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { bitmapOf } from '../../bitmap.ts';
import { SMALL_SEGMENT_ROWS } from '../encodings/choose.ts';
import { storeDictionary } from '../encodings/dictionary-entries.ts';
import type { Sequence } from '../encodings/sequence.ts';
import { findDistinct } from '../encodings/sequences/find-coding.ts';
import { sampleOf } from '../encodings/sequences/gather.ts';
import { symbolTableOf } from '../encodings/symbols/symbol-table.ts';
import { portableEntries } from '../loading/portable-values.ts';
import type { Segment } from '../segment.ts';
import { builderFor, type GroupDestination } from '../segments/group-builder.ts';
import { SegmentTarget } from '../segments/target.ts';
import { textsOf, transientValues } from './column-values.ts';
import { decodeSymbols, type SymbolTables } from './symbol-codes.ts';
import { elementOf, type Loans, type TransientGroup, type TransientInput } from './transient-group.ts';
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

/** What the rows of one stored group, or most of them, keep of it. */
export interface Reuse {
  /** By column. */
  readonly segments: readonly (Segment | undefined)[];
  /** The rows of that group, and the numbers of those that have come through, unless all have. */
  readonly rows: number;
  readonly live?: Uint16Array;
}

/** A group's columns in one buffer, where they take so many bytes, and what they borrow. */
export interface AssembledGroup {
  readonly group: TransientGroup;
  readonly loans: Loans;
  readonly buffer: ArrayBufferLike;
  readonly bytes: number;
}

/** A segment shares a dictionary of which it uses at least this much, since its codes are then at most two bits wider. */
const MIN_USED_SHARE = 1 / 4;

interface LentInput {
  readonly input: TransientInput;
  readonly dictionary?: Dictionary;
}

/** Readies rows of an encoding sink for the encoder. Codes, symbols and whole segments pass without being decoded. */
export class GroupAssembler {
  private readonly lent = new Map<ValueTable, Dictionary>();

  constructor(
    private readonly destination: GroupDestination,
    private readonly feeds: readonly ColumnFeed[],
    private readonly allocate: (bytes: number) => ArrayBufferLike,
  ) {}

  assemble(slices: readonly TransientSlice[], full: boolean, reuse?: Reuse): AssembledGroup {
    const { segments: untouched = [], rows = rowCountOf(slices), live } = reuse ?? {};
    const needed = this.feeds.flatMap(({ position, symbols }, at) =>
      untouched[at] ? [] : [position, symbols?.numbers ?? position],
    );
    const positions = [...new Set(needed)];
    const { columns, buffer, bytes } = joinSlices(slices, positions, this.allocate);
    const columnAt = (position: number) => columns[positions.indexOf(position)];
    const inputs = this.feeds.map(({ position, dictionary, symbols }, at): LentInput => {
      if (untouched[at]) return { input: { kind: 'untouched' } };
      const column = columnAt(position);
      if (dictionary) return this.asCodes(column, dictionary, at, rows, full);
      return symbols
        ? this.asSymbols(column, columnAt(symbols.numbers), symbols, at, rowCountOf(slices))
        : { input: { kind: 'values', column } };
    });
    const loans = {
      dictionary: (at: number) => expected(inputs[at].dictionary, 'dictionary on loan'),
      segment: (at: number) => expected(untouched[at], 'segment on loan'),
      mask: live && { live: this.destination.blocks.store(bitmapOf(live, rows)), liveCount: live.length },
    };
    return { group: { rows, full, live, inputs: inputs.map(({ input }) => input) }, loans, buffer, bytes };
  }

  /** A few more rows for a column that has a dictionary keep to that one if they can. */
  private asCodes(column: TransientColumn, table: ValueTable, at: number, rows: number, full: boolean): LentInput {
    const entries = entriesOf(table);
    const { compression, isScratch } = this.destination.columns[at];
    const minUsed = isScratch ? 0 : MIN_USED_SHARE * entries.count;
    const isLent =
      compression === undefined && entries.count <= GROUP_ROWS && rows >= minUsed && (full || !this.hasDictionary(at));
    if (isLent && !this.lent.has(table))
      this.lent.set(table, storeDictionary(entries, elementOf(entries), new SegmentTarget(this.destination.blocks)));
    return {
      input: { kind: 'codes', column, entries: portableEntries(entries), minUsed: isLent ? minUsed : Infinity },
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
    const { compression, isScratch } = this.destination.columns[at];
    const suits = () =>
      isScratch || (rows > SMALL_SEGMENT_ROWS && !this.hasDictionary(at) && !(mayRepeat && repeats(column)));
    if (!table || !(compression === undefined ? suits() : compression === 'fsst'))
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
