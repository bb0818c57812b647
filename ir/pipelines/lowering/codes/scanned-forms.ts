import { lookup, ref } from '../../../expressions/build.ts';
import { roundedRange } from '../../../expressions/domain.ts';
import type { Column, Expr, ValueTable } from '../../../expressions/expression.ts';
import { columnsIn } from '../../../expressions/traverse.ts';
import { spanning } from '../../../range.ts';
import type { EntryList, RequestedColumn, TableSource } from '../../../sources/table-source.ts';
import { INTEGER } from '../../../types.ts';
import type { Operator, ScanColumn, ScanSource, Sink } from '../../program.ts';
import { expressionsRead, filterOperands } from '../../reads.ts';
import { numberDictionary } from './number-codes.ts';

/** Where a column of a pipeline is scanned. */
export interface Origin extends ScanColumn {
  readonly table: TableSource;
  /** About how many rows the scan's filters on other columns leave. */
  rows(): number;
}

/** A text column as positions in its table's entry list. */
export interface ListedText {
  readonly list: EntryList;
  /** The position, which is `overflow` for a row that is not listed. */
  position(overflow: number): Expr;
  /** The text as it is stored, for the rows that overflow the list. */
  readonly text: Expr;
}

/** The column for positions in a list of this many entries. */
export function positionColumn(name: string, count: number, nullable: boolean): Column {
  return { name, type: INTEGER, domain: { nullable, range: roundedRange(INTEGER, spanning(0n, BigInt(count - 1))) } };
}

/**
 * The further forms in which scans can yield their columns. A number is scanned as a value, which is what arithmetic,
 * sums and filters want. An operator that is better off with its code asks for that here, and the scan then yields
 * whichever of the forms its pipeline reads.
 */
export class ScannedForms {
  private readonly origins = new Map<Column, Origin>();
  private readonly added = new Map<Column, ScanColumn[]>();
  private readonly codes = new Map<Column, Expr>();
  private readonly listings = new Map<Column, ListedText>();

  register(origin: Origin): void {
    this.origins.set(origin.column, origin);
  }

  originOf(column: Column): Origin | undefined {
    return this.origins.get(column);
  }

  /** A scanned number as an entry of its dictionary: of the given one, or else of one that pays. */
  coded(column: Column, given?: ValueTable): Expr | undefined {
    const origin = this.origins.get(column);
    if (!origin || origin.coded || this.codes.has(column)) return this.codes.get(column);
    const { table, index, rows } = origin;
    const dictionary = given ?? numberDictionary(table, index, rows);
    if (!dictionary) return undefined;
    const code = positionColumn(column.name, dictionary.values.length, table.facts(index).hasNulls);
    const coded = lookup(dictionary, this.add(origin, code, { coded: true }));
    this.codes.set(column, coded);
    return coded;
  }

  /** A scanned text, or its code, as a position in an entry list. */
  listed(column: Column): ListedText | undefined {
    const origin = this.origins.get(column);
    const list = origin?.table.entryList?.(origin.index);
    if (!origin || !list || this.listings.has(column)) return this.listings.get(column);
    const { name } = column;
    const nullable = origin.table.facts(origin.index).hasNulls;
    const positions = new Map<number, Expr>();
    const position = (overflow: number): Expr => {
      const scanned = positionColumn(name, list.count + Number(list.overflows), nullable);
      const known = positions.get(overflow) ?? this.add(origin, scanned, { coded: true, listed: { overflow } });
      positions.set(overflow, known);
      return known;
    };
    const text = { name, type: origin.table.columns[origin.index].type, domain: { nullable, range: spanning(0n) } };
    const listing = {
      list,
      position,
      text: origin.coded ? this.add(origin, text, { coded: false }) : ref(column),
    };
    this.listings.set(column, listing);
    return listing;
  }

  /** The scan that yields each column in the forms that are read. */
  complete(scan: ScanSource, stages: readonly (Operator | Sink)[]): ScanSource {
    if (!scan.columns.some(({ column }) => this.added.has(column))) return scan;
    const read = columnsIn([...scan.filters.flatMap(filterOperands), ...stages.flatMap(expressionsRead)]);
    const forms = scan.columns.flatMap((scanned) => [scanned, ...(this.added.get(scanned.column) ?? [])]);
    return { ...scan, columns: forms.filter(({ column }) => read.has(column)) };
  }

  private add({ column: first, index, decoding }: Origin, column: Column, form: Omit<RequestedColumn, 'index'>): Expr {
    this.added.set(first, [...(this.added.get(first) ?? []), { column, index, decoding, ...form }]);
    return ref(column);
  }
}
