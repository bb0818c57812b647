import { expected } from '../../ir/errors.ts';
import { columnDomain } from '../../ir/expressions/domain.ts';
import type { Column, Expr } from '../../ir/expressions/expression.ts';
import { columnsIn } from '../../ir/expressions/traverse.ts';
import { printFormat } from '../../ir/format.ts';
import type { Decoding } from '../../ir/pipelines/program.ts';
import type { ScanTemplate } from '../../ir/pipelines/templates/template.ts';
import { columnElement } from '../abi/record.ts';
import type { PinnedSegment, RunTimeValue } from '../abi/run.ts';
import { decoderFor } from '../decoders/registry.ts';
import { ColumnRuns, type RunLoop } from '../expressions/column-runs.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import { bitmapInput } from '../lanes/bitmap-input.ts';
import type { BlockColumns, FrameOfReference } from '../lanes/columns.ts';
import type { ExactShape, Lanes } from '../lanes/lanes.ts';
import type { RowMask } from '../lanes/mask.ts';
import { blockBitsOf, numberOf, type RowNumber } from '../lanes/row.ts';
import type { I32 } from '../wasm/int.ts';
import { ColumnCursor, type ScannedColumn } from './column-cursor.ts';
import { ColumnStages } from './column-stages.ts';
import { type DecodedVector, decodedVector } from './decoded-vector.ts';
import type { Variant } from './variant.ts';

/** The columns of a scan, in one variant's formats. */
export class ScanColumns implements BlockColumns {
  readonly scan: ScanTemplate;
  private readonly kernel: Kernel;
  private readonly columns = new Map<Column, ScannedColumn>();
  private readonly vectors = new Map<Column, DecodedVector>();

  constructor(
    kernel: Kernel,
    scan: ScanTemplate,
    { formats, widthsKnown: known }: Variant,
    morsel: readonly [I32, I32],
  ) {
    this.kernel = kernel;
    this.scan = scan;
    for (const [at, { column, decoding }] of scan.columns.entries()) {
      const { name } = column;
      const widthsKnown = known[at];
      const segment: RunTimeValue<PinnedSegment> = (run) => run.group.columns[at];
      const site = { kernel, name, element: columnElement(column), widthsKnown, segment };
      const packed = decoderFor(site, formats[at], (run) => segment(run).encoded);
      if (decoding !== 'late') this.vectors.set(column, decodedVector(site, packed));
      const label = `${name}:${printFormat(formats[at], widthsKnown ? 'widths' : 'elements')}`;
      this.columns.set(column, {
        label,
        stages: new ColumnStages(site, formats[at], label),
        segment,
        decoder: packed,
        extent: { morsel, rows: (run) => run.arguments.get(scan.rowCount) },
        isPaged: formats[at].paged === true,
        validity: columnDomain(column).nullable
          ? bitmapInput(kernel, `${name}.validity`, (run) => segment(run).validity())
          : undefined,
      });
    }
  }

  get all(): Column[] {
    return [...this.columns.keys()];
  }

  /** The columns that are yet to be decoded at this point. */
  toDecode(when: Decoding): Column[] {
    return this.scan.columns.flatMap(({ column, decoding }) =>
      decoding === when && this.vectors.has(column) ? [column] : [],
    );
  }

  /** Decodes the mask's rows of some columns into arrays. All the code that follows reads them there. */
  decode(columns: readonly Column[], mask: RowMask): void {
    for (const column of columns) {
      const { fill, decoder } = expected(this.vectors.get(column), column.name);
      fill(mask);
      this.vectors.delete(column);
      this.columns.set(column, { ...expected(this.find(column), column.name), decoder, stages: undefined });
    }
  }

  has(column: Column): boolean {
    return this.columns.has(column) || column === this.scan.rowId;
  }

  /** Absent for the row id, which is not stored. */
  find(column: Column): ScannedColumn | undefined {
    return this.columns.get(column);
  }

  /** Starts a pass over ascending rows, and returns the way to get each row's scope. */
  pass(): (row: RowNumber) => Scope {
    const provide = this.providing(this.cursors());
    return (row) => provide(rowScope(this.kernel), row);
  }

  /** A pass over the rows of one run, whose scopes add the columns that vary to the run's. */
  passWithin(run: Scope, varies: (column: Column) => boolean): (row: RowNumber) => Scope {
    const provide = this.providing(this.cursors().filter(({ column }) => varies(column)));
    return (row) => provide(run.inner(), row);
  }

  get hasRuns(): boolean {
    return this.scan.techniques.runs && [...this.columns.values()].some(({ decoder }) => decoder.valueRuns);
  }

  /** A pass in which work on columns with runs is done once for each run. It has branches, and is never unrolled. */
  passByRuns(loop?: RunLoop): (row: RowNumber) => Scope {
    if (!this.hasRuns) return this.pass();
    const { kernel } = this;
    const cursors = this.cursors();
    const withRuns = cursors.filter(({ hasRuns }) => hasRuns);
    if (loop) for (const cursor of withRuns) cursor.readBefore(loop, kernel.code);
    const provide = this.providing(cursors);
    return (row) => {
      const runs = withRuns.map((cursor) => cursor.runAt(row));
      return provide(rowScope(kernel, { columnRuns: new ColumnRuns(kernel.code, numberOf(row), runs, loop) }), row);
    };
  }

  private cursors(): ColumnCursor[] {
    return [...this.columns].map(([column, scanned]) => new ColumnCursor(column, scanned));
  }

  private providing(cursors: readonly ColumnCursor[]): (scope: Scope, row: RowNumber) => Scope {
    const { rowId } = this.scan;
    const firstRowId = this.kernel.input64('firstRowId', (run) => BigInt(run.group.firstRowId));
    return (scope, row) => {
      for (const cursor of cursors) cursor.provide(scope, row);
      return rowId ? scope.provide(rowId, () => ({ native: numberOf(row).to(64).add(firstRowId) })) : scope;
    };
  }

  hasLanes(column: Column): boolean {
    return this.find(column)?.decoder.lanes !== undefined;
  }

  lanesPayAbove(exprs: readonly Expr[]): number {
    return Math.max(0, ...[...columnsIn(exprs)].map((column) => this.find(column)?.decoder.lanesPayAbove ?? 0));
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
