import { storeColumns } from '../../ir/pipelines/stores.ts';
import type { SourceTemplate } from '../../ir/pipelines/templates/template.ts';
import { INTEGER } from '../../ir/types.ts';
import { RecordLayout } from '../abi/record.ts';
import { hidden } from '../abi/store-layout.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Kernel } from '../kernel.ts';
import { StoreRef } from '../stores/store.ts';
import { RecordRef } from '../values/record.ts';
import type { I32 } from '../wasm/int.ts';
import { type Consumer, SOURCE_STAGE } from './consumer.ts';

/** The address of the record that the current row came from. */
export const RECORD = hidden('record', INTEGER);

/** Produces the records `start` to `end` of a store or of a list of constant rows, or those numbers. */
export function produceRecords(
  kernel: Kernel,
  source: Exclude<SourceTemplate, { kind: 'scan' }>,
  [start, end]: I32[],
  consumer: Consumer,
): void {
  const { code } = kernel;
  kernel.countRows(SOURCE_STAGE, end.sub(start));
  if (source.kind === 'numbers') {
    const { column } = source;
    code.for(column.name, start, end, 1, (index) => consumer.row(rowScope(kernel).define(column, { native: index })));
    return;
  }
  const { layout, address } =
    source.kind === 'store' ? StoreRef.of(kernel, source.store).first : constantRows(kernel, source);
  const columns = source.kind === 'store' ? storeColumns(source.store) : source.columns;
  const stop = code.let('stop', end.mul(layout.size).add(address));
  code.for('record', start.mul(layout.size).add(address), stop, layout.size, (record) => {
    const scope = rowScope(kernel).provideFields(new RecordRef(layout, record), columns);
    consumer.row(scope.provide(RECORD, () => ({ native: record })));
  });
}

function constantRows(kernel: Kernel, values: Extract<SourceTemplate, { kind: 'values' }>): RecordRef {
  const layout = new RecordLayout(values.columns);
  return new RecordRef(
    layout,
    kernel.threadInput('values', (run) =>
      run.constants(layout, layout, () =>
        layout.columns.map((_, at) => run.arguments.get(values.rows).map((row) => row[at])),
      ),
    ),
  );
}
