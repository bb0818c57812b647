import type { Column } from '../../../ir/expressions/expression.ts';
import type { Source } from '../../../ir/pipelines/program.ts';
import type { Values } from '../../../ir/plans/plan.ts';
import { rowRange } from '../../../storage/encodings/selection.ts';
import { Batch, type Consumer } from '../batch.ts';
import { type Cells, cellsFrom, lastingSpace } from '../cells.ts';
import type { Context } from '../context.ts';
import { positionReader, sourceReaders } from '../readers.ts';
import { BATCH_ROWS } from '../scratch.ts';
import type { Stretch } from '../stores/stores.ts';
import { scan } from './scan.ts';

/** Passes on a source's rows, one batch after another. */
export function produce(source: Source, context: Context, next: Consumer): void {
  if (source.kind === 'scan') {
    scan(source, context, next);
    return;
  }
  const { readers, start, end } = stretchOf(source, context);
  for (let first = start; first < end && context.proceed(); first += BATCH_ROWS) {
    Batch.of(readers, rowRange(first, Math.min(BATCH_ROWS, end - first))).sendTo(next);
  }
}

function stretchOf(source: Exclude<Source, { kind: 'scan' }>, { stores }: Context) {
  if (source.kind === 'numbers')
    return { readers: new Map([[source.column, positionReader(0)]]), start: 0, end: source.count };
  const { columns, start, end } = source.kind === 'store' ? stores.read(source) : constantRows(source);
  return { readers: sourceReaders(columns), start, end };
}

function constantRows({ columns, rows }: Values): Stretch {
  const space = lastingSpace(rows.length);
  const cells = columns.map((column, i): [Column, Cells] => [
    column,
    cellsFrom(column.type, space, (row) => rows[row][i]),
  ]);
  return { columns: new Map(cells), start: 0, end: rows.length };
}
