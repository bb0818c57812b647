import type { Column } from '../../ir/expressions/expression.ts';
import { columnElement, RecordLayout } from '../abi/record.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import { RecordRef } from '../values/record.ts';
import { holdText } from '../values/text.ts';
import type { I32 } from '../wasm/int.ts';
import type { Consumer } from './consumer.ts';

/** Work that is cheaper for many rows at once than for each on its way through the pipeline. */
export interface StagingPoint {
  readonly name: string;
  /** The pipeline does as well without it where rows come in runs. */
  readonly isOptional: boolean;
  /** Thanks to columns with runs, few of the rows that come here need the work, so they are not gathered. */
  isSeldom(scope: Scope): boolean;
  /** How many rows to gather. */
  readonly rows: number;
  /** The columns that the rest of the pipeline reads, and the fields that the work adds. */
  readonly needed: Iterable<Column>;
  readonly fields: readonly Column[];
  /** Fills some of those fields, as a row arrives. */
  note?(scope: Scope, record: RecordRef): void;
  work(rows: StagedRows): void;
  /** Tells a row's scope what is known by now. */
  resume(scope: Scope, record: RecordRef): void;
}

export interface StagedRows {
  readonly kernel: Kernel;
  readonly first: RecordRef;
  readonly count: I32;
  forEach(name: string, body: (record: RecordRef, scope: Scope) => void): void;
}

/**
 * Breaks a pipeline's loop in two. Rows gather in a short buffer. Whenever that is full, and at the end of the morsel,
 * a second function does the staging point's work on them all, and then runs the rest of the pipeline on each.
 */
export function staged(point: StagingPoint, rest: (kernel: Kernel) => Consumer): Consumer {
  return {
    row(scope) {
      const { kernel } = scope;
      const { code } = kernel;
      if (scope.rowRun || point.isSeldom(scope)) return rest(kernel).row(scope);
      const live = [...point.needed].filter((column) => scope.has(column));
      const layout = new RecordLayout([...live, ...point.fields]);
      if (layout.columns.some((column) => columnElement(column) === 'text')) holdText(kernel);
      const bytes = point.rows * layout.size;
      const bufferIn = (each: Kernel) => each.threadInput('staged', (run) => run.scratch(layout, bytes));

      const release = kernel.subroutine(point.name, 'end', (inner, end) => {
        const start = bufferIn(inner);
        const forEach: StagedRows['forEach'] = (name, body) =>
          inner.code.for(name, start, end, layout.size, (address) => {
            const record = new RecordRef(layout, address);
            body(record, rowScope(inner).provideFields(record, live));
          });
        point.work({
          kernel: inner,
          first: new RecordRef(layout, start),
          count: end.sub(start).divU(layout.size),
          forEach,
        });
        const next = rest(inner);
        forEach('staged', (record, resumed) => {
          point.resume(resumed, record);
          next.row(resumed);
        });
      });

      const start = bufferIn(kernel);
      const end = code.inPrologue(() => code.variable('staged.end', start));
      const record = new RecordRef(layout, end);
      for (const column of live) record.set(code, column, scope.column(column));
      point.note?.(scope, record);
      end.set(end.add(layout.size));
      code.when(end.eq(start.add(bytes)), () => {
        release(end);
        end.set(start);
      });
      code.inEpilogue(() => code.when(end.ne(start), () => release(end)));
    },
  };
}
