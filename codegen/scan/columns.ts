import { expected } from '../../ir/errors.ts';
import { columnDomain } from '../../ir/expressions/domain.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import { printFormat } from '../../ir/format.ts';
import type { ScanTemplate } from '../../ir/pipelines/templates/template.ts';
import { columnElement } from '../abi/record.ts';
import type { PinnedSegment, RunTimeValue } from '../abi/run.ts';
import type { FullDecoder, RowReader } from '../decoders/decoder.ts';
import { decoderFor } from '../decoders/registry.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import type { BlockColumns, FrameOfReference } from '../lanes/columns.ts';
import type { ExactShape, Lanes } from '../lanes/lanes.ts';
import type { RowMask } from '../lanes/mask.ts';
import { ALL_ROWS } from '../lanes/mask-routines.ts';
import { bitOf, blockBitsOf, numberOf, type RowNumber } from '../lanes/row.ts';
import type { I32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import { decodingFirst } from './decode-first.ts';
import type { Variant } from './variant.ts';

export interface ScannedColumn {
  /** The column's name and format, which its values go by in the generated code. */
  readonly label: string;
  readonly segment: RunTimeValue<PinnedSegment>;
  readonly decoder: FullDecoder;
  /** The address of the bitmap of rows that are not NULL, if the column has NULLs in any row group. */
  readonly validity: I32 | undefined;
}

/** The address of a bitmap. Where a row group has none, one of all ones stands in, so that it needs no variant. */
export function bitmapInput(kernel: Kernel, name: string, read: RunTimeValue<number | undefined>): I32 {
  const own = kernel.input(`${name}.own`, (run) => read(run) ?? 0);
  return kernel.invariant(name, select(own, own, kernel.bytes('allRows', ALL_ROWS)));
}

/** The columns of a scan, in one variant's formats. */
export class ScanColumns implements BlockColumns {
  readonly scan: ScanTemplate;
  private readonly kernel: Kernel;
  private readonly columns = new Map<Column, ScannedColumn>();
  private readonly fills: ((mask: RowMask) => void)[] = [];

  constructor(kernel: Kernel, scan: ScanTemplate, { formats, widthsKnown: known }: Variant) {
    this.kernel = kernel;
    this.scan = scan;
    for (const [at, { column }] of scan.columns.entries()) {
      const { name } = column;
      const widthsKnown = known[at];
      const segment: RunTimeValue<PinnedSegment> = (run) => run.group.columns[at];
      const site = { kernel, name, element: columnElement(column), widthsKnown, segment };
      const packed = decoderFor(site, formats[at], (run) => segment(run).encoded);
      const decoded = scan.techniques.codes ? undefined : decodingFirst(site, packed);
      if (decoded) this.fills.push(decoded.fill);
      this.columns.set(column, {
        label: `${name}:${printFormat(formats[at], widthsKnown ? 'widths' : 'elements')}`,
        segment,
        decoder: decoded?.decoder ?? packed,
        validity: columnDomain(column).nullable
          ? bitmapInput(kernel, `${name}.validity`, (run) => segment(run).validity())
          : undefined,
      });
    }
  }

  startVector(mask: RowMask): void {
    for (const fill of this.fills) fill(mask);
  }

  has(column: Column): boolean {
    return this.columns.has(column) || column === this.scan.rowId;
  }

  /** Absent for the row id, which is not stored. */
  find(column: Column): ScannedColumn | undefined {
    return this.columns.get(column);
  }

  /** Starts a pass over ascending rows, and returns the way to get each row's scope, or to extend another. */
  pass(outer?: Scope, isWanted = (_: Column) => true): (row: RowNumber) => Scope {
    const { kernel } = this;
    const { rowId } = this.scan;
    const readers = new Map<Column, RowReader>();
    const firstRowId = kernel.input64('firstRowId', (run) => BigInt(run.group.firstRowId));
    return (row) => {
      const scope = outer?.inner() ?? rowScope(kernel);
      for (const [column, { label, decoder, validity }] of this.columns) {
        if (!isWanted(column)) continue;
        const reader = () => {
          const read = readers.get(column) ?? decoder.reader();
          readers.set(column, read);
          return read;
        };
        const isNull = validity && bitOf(validity, row).not();
        const coded = () => {
          const text = reader().coded?.(row);
          return text && { ...text, isNull };
        };
        scope.provide(column, () => ({ native: reader()(row), isNull }), label, coded);
      }
      return rowId ? scope.provide(rowId, () => ({ native: numberOf(row).to(64).add(firstRowId) })) : scope;
    };
  }

  hasLanes(column: Column): boolean {
    return this.find(column)?.decoder.lanes !== undefined;
  }

  lanes(column: Column, block: I32, bits: ExactShape): Lanes {
    const { label, decoder } = expected(this.find(column), column.name);
    return expected(decoder.lanes, `lanes of ${label}`)(block, bits).pinned(this.kernel.code, label);
  }

  frame(column: Column): FrameOfReference | undefined {
    return this.find(column)?.decoder.frame;
  }

  present(column: Column, block: I32): I32 | undefined {
    const validity = this.find(column)?.validity;
    return validity && blockBitsOf(validity, block);
  }
}
