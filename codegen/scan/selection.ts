import type { ScanTemplate } from '../../ir/pipelines/templates/template.ts';
import type { RunLoop } from '../expressions/column-runs.ts';
import type { Kernel } from '../kernel.ts';
import { BIT_POSITIONS, listFewRows, listRows, SPARE_BYTES } from '../lanes/list-routines.ts';
import type { RowMask } from '../lanes/mask.ts';
import type { RowNumber } from '../lanes/row.ts';
import type { Code, Variable } from '../wasm/code.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';

/** With fewer than one row in this many left, most bytes of a mask are zero. */
const FEW = 12;

/** Several rows share the loop's test and branch. Each is another copy of the test's code. */
const UNROLLED_ROWS = 4;

/** The numbers of the rows that are still wanted, as a list. It costs nothing for a dropped row. */
export class SelectionVector {
  private readonly kernel: Kernel;
  private readonly start: I32;
  private readonly end: Variable<I32>;

  constructor(kernel: Kernel, scan: ScanTemplate, { address, first, end }: RowMask, count: I32) {
    this.kernel = kernel;
    this.start = kernel.scratch(
      'selection',
      (run) => 2 * (Math.min(run.morselRows, run.arguments.get(scan.rowCount)) + 8),
    );
    const operands = [address, first, end, kernel.bytes('bitPositions', BIT_POSITIONS), this.start];
    this.end = kernel.code.declare('selection.end', this.start);
    kernel.code.when(
      count.mul(FEW).ltU(end.sub(first)),
      () => this.end.set(kernel.call(listFewRows, ...operands, kernel.scratch('spare', SPARE_BYTES))),
      () => this.end.set(kernel.call(listRows, ...operands)),
    );
  }

  /** The addresses of the list's start and end. */
  get extent(): I32[] {
    return [this.start, this.end];
  }

  get count(): I32 {
    return this.end.sub(this.start).shrU(1);
  }

  forEach(name: string, body: (row: RowNumber) => void): void {
    const { code } = this.kernel;
    code.for(name, this.start, this.end, 2, (entry) => body({ base: code.let('row', memory.u16(entry).value) }));
  }

  /** Visits the rows in two nested loops. The body tells the inner one where to end. */
  forEachInRuns(name: string, body: (row: RowNumber, loop: RunLoop) => void): void {
    const { code } = this.kernel;
    const entry = code.variable(name, this.start);
    // The list has room for an entry past its end.
    const listed = memory.u16(entry).value;
    code.while('each_run_of_rows', entry.ltU(this.end), () => {
      const firstRow = code.let('firstRow', listed);
      let lastRow: I32 | undefined;
      const endAfter = (row: I32) => {
        lastRow = code.variable('lastRow', lastRow?.min(row) ?? row);
      };
      code.withPreheader((before) =>
        code.loop(`each_${name}`, (again) => {
          body({ base: code.let('row', listed) }, { firstRow, before, endAfter });
          entry.set(entry.add(2));
          again.jumpIf(allOf([entry.ltU(this.end), lastRow?.ge(listed)]));
        }),
      );
    });
  }

  keep(name: string, test: (row: RowNumber) => I32, isUnrolled: boolean): void {
    this.shorten(keepListed(this.kernel.code, name, this.extent, test, isUnrolled));
  }

  shorten(end: I32): void {
    this.end.set(end);
  }
}

/**
 * Applies a test that gives 0 or 1 to a list of rows, and returns its new end. Every row is written back, and the end
 * moves on only if it passed. An unrolled test takes several rows a round, for which the last row is repeated.
 */
export function keepListed(
  code: Code,
  name: string,
  [start, end]: readonly I32[],
  test: (row: RowNumber) => I32,
  isUnrolled: boolean,
): I32 {
  const rowsPerRound = isUnrolled ? UNROLLED_ROWS : 1;
  const offsets = Array.from({ length: rowsPerRound }, (_, at) => 2 * at);
  if (isUnrolled)
    code.when(end.ne(start), () => {
      for (const offset of offsets.slice(0, -1)) code.store(memory.u16(end, offset), memory.u16(end.sub(2)).value);
    });
  const [kept, passed] = [code.variable('kept', start), code.variable('passed', i32(0))];
  code.for(name, start, end, 2 * rowsPerRound, (entry) => {
    const rows = offsets.map((offset) => code.let('row', memory.u16(entry, offset).value));
    const outcomes = rows.map((base) => code.let('passes', test({ base })));
    for (const [at, row] of rows.entries()) {
      code.store(memory.u16(kept), row);
      kept.set(kept.add(outcomes[at].shl(1)));
    }
    passed.set(outcomes[rowsPerRound - 1]);
  });
  const repeated = start.sub(end).and(2 * rowsPerRound - 1);
  return kept.sub(repeated.mul(passed));
}
