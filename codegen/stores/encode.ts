import { columnDomain } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import { NULL_RUN, printTarget, type Transform, type TransientFormat } from '../../ir/pipelines/transforms.ts';
import { COLUMN, COLUMN_BYTES } from '../abi/column-buffers.ts';
import { HEADER } from '../abi/store-layout.ts';
import type { Consumer } from '../operators/consumer.ts';
import { asI32, asText, type SqlValue, zeroIfNull } from '../values/native.ts';
import { storeNative } from '../values/record.ts';
import { copyInBlocks } from '../values/text-routines.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { type MemoryCell, memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { StoreRef } from './store.ts';

/** One column of the store, while some equal rows are added to it. */
interface ColumnWriter {
  readonly code: Code;
  field(name: keyof typeof COLUMN): MemoryCell<I32>;
  /** The first of the rows, and the row after them. */
  readonly row: I32;
  readonly end: I32;
  /** Makes room for this many bytes of values in all. */
  reserve(bytes: I32): void;
}

/** The buffers that a row goes to: the counts in their header, and the address of their columns. */
interface Target {
  field(name: 'used' | 'capacity'): MemoryCell<I32>;
  readonly columns: I32;
}

function partitionOf(code: Code, buffers: StoreRef, partition: I32): Target {
  const header = code.let('partition', memory.i32(buffers.fixed('records').add(partition.mul(4))).value);
  return {
    field: (name) => memory.i32(header, HEADER[name]),
    columns: code.let('partition.columns', memory.i32(header, HEADER.records).value),
  };
}

/**
 * The sink that encodes: each value goes from its register into its column's transient format. If all the columns are
 * written as runs, it takes a run of rows as one.
 */
export function encode(store: RowStore, transforms: readonly Transform[], values: readonly Expr[]): Consumer {
  return {
    row(outer) {
      const { kernel } = outer;
      const { code } = kernel;
      const buffers = StoreRef.of(kernel, store);
      const scope = outer.inner();
      const encoded = values.map((value) => scope.value(value));
      let target: Target = { field: (name) => buffers.field(name), columns: buffers.fixed('records') };
      if (store.partitions) {
        target = partitionOf(code, buffers, asI32(encoded[encoded.length - 1].native));
        const number = code.let('number', buffers.field('used').value);
        code.store(buffers.field('used'), number.add(1));
        encoded[encoded.length - 1] = { native: number };
      }
      if (transforms.some(({ to }) => to.kind !== 'runs'))
        code.when(target.field('used').value.eq(target.field('capacity').value), () => buffers.grow());
      const row = code.let('written', target.field('used').value);
      const end = code.let('written.end', row.add(outer.rowRun?.count ?? 1));
      for (const [at, transform] of transforms.entries()) {
        const column = store.columns[at];
        const field: ColumnWriter['field'] = (name) => memory.i32(target.columns, at * COLUMN_BYTES + COLUMN[name]);
        const reserve = (bytes: I32) =>
          code.when(bytes.gtU(field('capacity').value), () => {
            code.store(field('needed'), bytes);
            buffers.grow();
          });
        code.block(`transform:${column.name}:${transform.from ?? 'value'}->${printTarget(transform)}`, () => {
          write({ code, field, row, end, reserve }, transform.to, encoded[at]);
          if (columnDomain(column).nullable && transform.to.kind !== 'runs')
            code.store(memory.u8(field('nulls').value.add(row)), encoded[at].isNull ?? i32(0));
        });
      }
      code.store(target.field('used'), end);
    },
  };
}

const STORAGE = { 1: 'u8', 2: 'u16', 4: 'i32', 8: 'i64', 16: 'i128' } as const;

/** The difference fits 32 bits, so the low words are enough to find it. */
const offsetOf = ({ native }: SqlValue, base: number): I32 =>
  asI32(native).sub(Number(BigInt.asIntN(32, BigInt(base))));

function write(column: ColumnWriter, format: TransientFormat, value: SqlValue): void {
  const { isNull } = value;
  const native = 'base' in format ? offsetOf(value, format.base) : value.native;
  if (format.kind === 'text') appendText(column, value);
  else if (format.kind === 'runs')
    extendRun(column, isNull ? select(isNull, i32(NULL_RUN | 0), asI32(native)) : asI32(native));
  else {
    const place = column.field('values').value.add(column.row.mul(format.bytes));
    storeNative(column.code, format.kind === 'doubles' ? 'f64' : STORAGE[format.bytes], place, 0, native);
  }
}

/** Starts a run unless the latest has the same offset, and moves the latest one's end. */
function extendRun({ code, field, end, reserve }: ColumnWriter, value: I32): void {
  const offset = code.let('offset', value);
  const used = code.variable('runs', field('used').value);
  const latest = (buffer: 'values' | 'ends') => memory.i32(field(buffer).value.add(used.sub(4)));
  code.block('run', (goesOn) => {
    code.when(used, () => goesOn.jumpIf(latest('values').value.eq(offset)));
    used.set(used.add(4));
    reserve(used);
    code.store(field('used'), used);
    code.store(latest('values'), offset);
  });
  code.store(latest('ends'), end);
}

function appendText({ code, field, row, reserve }: ColumnWriter, { native, isNull }: SqlValue): void {
  const text = asText(native);
  const length = code.let('length', zeroIfNull(text.length, isNull));
  const used = code.let('used', field('used').value.add(length));
  reserve(used);
  const to = code.let('to', field('values').value.add(used.sub(length)));
  copyInBlocks(code, to, text.address, length);
  code.store(field('used'), used);
  code.store(memory.i32(field('ends').value.add(row.mul(4))), used);
}
