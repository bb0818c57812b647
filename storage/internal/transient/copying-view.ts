import type { ValueTable } from '../../../ir/expressions/expression.ts';
import { type Dictionary, GROUP_ROWS, type SymbolCoded } from '../../../ir/formats/encoded.ts';
import { numberDictionary, spanOf } from '../../../ir/pipelines/lowering/codes/number-codes.ts';
import { isFitToCopy } from '../../../ir/pipelines/transforms.ts';
import { spanning } from '../../../ir/range.ts';
import type { PreparedGroup, ScannedSegment } from '../../../ir/sources/row-group.ts';
import { blindEstimates, type ColumnEstimates, type ColumnFacts } from '../../../ir/sources/statistics.ts';
import type {
  EntryList,
  KeyLookup,
  RequestedColumn,
  TableSource,
  WantedValues,
} from '../../../ir/sources/table-source.ts';
import { familyOf, INTEGER } from '../../../ir/types.ts';
import { once } from '../../once.ts';
import { type CodedColumn, codeEveryRow } from '../dictionaries/merged-dictionary.ts';
import { isListType } from '../nested/split.ts';
import type { Table } from '../table.ts';
import type { SymbolTables } from './symbol-codes.ts';

/** How a query carries a column that it only copies. Either way an integer column of the view helps. */
export type CopiedForm =
  /** The integers take its place. They are positions in a dictionary. */
  | { readonly kind: 'codes'; readonly index: number; readonly coded: CodedColumn }
  /** It yields its FSST codes in place of text, and the integers tell the number of their symbol table. */
  | { readonly kind: 'symbols'; readonly index: number; readonly tables: SymbolTables };

/** Rows that a join repeats this often are worth a dictionary, which costs about as much as copying them so often. */
const MIN_REPEATS = 8;

/** Integers that span no more are as narrow as their codes could be. */
const NARROW_SPAN = 2 ** 16;

/** The form in which about `rows` values of a column are best copied, if not that in which scans yield it anyway. */
export function copiedFormOf(table: Table, index: number, rows: number): CopiedForm | undefined {
  const { type } = table.columns[index];
  const isText = familyOf(type) === 'text';
  if (isText ? table.dictionary(index) : spanOf(type, table.facts(index).range) <= NARROW_SPAN) return undefined;
  const own = isText ? undefined : numberDictionary(table, index, () => rows);
  if (own) {
    const segments = () => table.rowGroups([{ index, coded: true }]).map((group) => group.segments[0]);
    return { kind: 'codes', index, coded: { table: own, segments } };
  }
  const segments = table.segments(index);
  const isRepeated = segments.length === 1 && rows >= Math.max(GROUP_ROWS, MIN_REPEATS * segments[0].rows);
  const coded = isRepeated && codeEveryRow(table.memory, type, segments);
  if (coded && isFitToCopy(coded.table)) return { kind: 'codes', index, coded };
  if (isListType(type)) return undefined;
  const inSymbols = segments.flatMap(({ encoded }) => (encoded.kind === 'fsst' ? [encoded] : []));
  const tables = new Map<Dictionary, SymbolCoded>(inSymbols.map((encoded) => [encoded.dictionary, encoded]));
  return 2 * inSymbols.length > segments.length
    ? { kind: 'symbols', index, tables: [undefined, ...tables.values()] }
    : undefined;
}

/** A table as a query that copies some of its columns scans it. After its own columns comes one for each form. */
export class CopyingView implements TableSource {
  readonly name: string;
  readonly columns: TableSource['columns'];
  readonly rowCount: number;
  private readonly integers: readonly (() => readonly ScannedSegment[])[];

  constructor(
    readonly table: Table,
    private readonly forms: readonly CopiedForm[],
  ) {
    const added = forms.map(({ kind, index }) => ({ name: `${table.columns[index].name}_${kind}`, type: INTEGER }));
    this.name = table.name;
    this.columns = [...table.columns, ...added];
    this.rowCount = table.rowCount;
    this.integers = forms.map((form) =>
      once(() => (form.kind === 'codes' ? form.coded.segments() : this.tableNumbers(form))),
    );
  }

  /** The form that an added column serves. */
  formAt(index: number): CopiedForm | undefined {
    return index < this.table.columns.length ? undefined : this.forms[index - this.table.columns.length];
  }

  facts(index: number): ColumnFacts {
    const form = this.formAt(index);
    // Under two symbol tables, different texts can have equal codes.
    if (!form) return this.isInSymbols(index) ? { ...this.table.facts(index), unique: false } : this.table.facts(index);
    const hasNulls = form.kind === 'codes' && this.table.facts(form.index).hasNulls;
    const { length } = form.kind === 'codes' ? form.coded.table.values : form.tables;
    return { hasNulls, range: spanning(0n, BigInt(length - 1)), unique: false, sorted: false };
  }

  estimates(index: number): ColumnEstimates {
    const form = this.formAt(index);
    if (!form) return this.table.estimates(index);
    if (form.kind === 'symbols') return { ...blindEstimates(form.tables.length), hasRuns: true };
    return { ...blindEstimates(form.coded.table.values.length), hasRuns: this.table.estimates(form.index).hasRuns };
  }

  dictionary(index: number): ValueTable | undefined {
    return this.formAt(index) ? undefined : this.table.dictionary(index);
  }

  entryList(index: number): EntryList | undefined {
    return this.formAt(index) ? undefined : this.table.entryList(index);
  }

  lookUp(wanted: WantedValues): KeyLookup | undefined {
    return this.table.lookUp((index) => (this.isInSymbols(index) ? undefined : wanted(index)));
  }

  rowGroups(columns: readonly RequestedColumn[]): PreparedGroup[] {
    const own = columns.filter(({ index }) => !this.formAt(index));
    return this.table.rowGroups(own).map((group, at) => ({
      ...group,
      segments: columns.map((column) => {
        if (this.formAt(column.index)) return this.integers[column.index - this.table.columns.length]()[at];
        const segment = group.segments[own.indexOf(column)];
        const { encoded } = segment;
        return this.isInSymbols(column.index) && encoded.kind === 'fsst'
          ? { ...segment, encoded: { ...encoded, asCodes: true } }
          : segment;
      }),
    }));
  }

  private isInSymbols(index: number): boolean {
    return this.forms.some((form) => form.kind === 'symbols' && form.index === index);
  }

  private tableNumbers({ index, tables }: Extract<CopiedForm, { kind: 'symbols' }>): ScannedSegment[] {
    return this.table.segments(index).map(({ block, encoded, rows }) => {
      const number = encoded.kind === 'fsst' ? tables.findIndex((each) => each?.dictionary === encoded.dictionary) : 0;
      const range = spanning(BigInt(number));
      return {
        block,
        encoded: { kind: 'constant', parameter: number },
        rows,
        nullCount: 0,
        validity: undefined,
        range,
      };
    });
  }
}
