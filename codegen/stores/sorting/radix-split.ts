import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { DIGIT_TABLE, type SortWord, sortWords } from '../../abi/sort-words.ts';
import { layoutOf } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { RecordRef } from '../../values/record.ts';
import { type I32, type I64, i64 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { sortWordOf } from './sort-word.ts';

/** The three passes that split a range of records into buckets by a digit of one word, and keep their order within each. */
export class RadixSplit {
  constructor(
    private readonly kernel: Kernel,
    private readonly store: RowStore,
    private readonly word: SortWord,
    private readonly span: readonly I32[],
    /** The address of a {@link DIGIT_TABLE}. */
    private readonly table: I32,
  ) {}

  bound(): void {
    const { code } = this.kernel;
    const [min, max] = [code.variable('min', i64(-1)), code.variable('max', i64(0))];
    this.forEach('bounded', (value) => {
      min.set(select<I64>(value.ltU(min), value, min));
      max.set(select<I64>(value.gtU(max), value, max));
    });
    code.store(memory.i64(this.table, DIGIT_TABLE.min), min);
    code.store(memory.i64(this.table, DIGIT_TABLE.max), max);
  }

  count(): void {
    const { code } = this.kernel;
    this.forEachCounter('counted', (counter, { layout }) => code.store(counter, counter.value.add(layout.size)));
  }

  scatter(): void {
    const { code } = this.kernel;
    this.forEachCounter('scattered', (counter, record) => {
      const place = code.address('place', counter.value);
      record.at(place).copyFrom(code, record.address);
      code.store(counter, place.add(record.layout.size));
    });
  }

  private forEachCounter(name: string, body: (counter: MemoryCell<I32>, record: RecordRef) => void): void {
    const { code } = this.kernel;
    const min = code.let('min', memory.i64(this.table, DIGIT_TABLE.min).value);
    const shift = code.let('shift', memory.i32(this.table, DIGIT_TABLE.shift).value.to(64));
    this.forEach(name, (value, record) => {
      const digit = value.sub(min).shrU(shift).to(32);
      body(memory.i32(code.address('counter', digit.shl(2).add(this.table)), DIGIT_TABLE.counters), record);
    });
  }

  private forEach(name: string, body: (value: I64, record: RecordRef) => void): void {
    const { kernel } = this;
    const layout = layoutOf(this.store);
    const [from, end] = this.span;
    kernel.code.for(name, from, end, layout.size, (address) => {
      const record = new RecordRef(layout, address);
      body(sortWordOf(kernel, this.word, record), record);
    });
  }
}

export const SPLIT_PARAMETERS = ['from', 'end', 'word', 'table'];

/** One pass over one slice of a range that is too long for a single call. */
export const splitPass =
  (pass: 'bound' | 'count' | 'scatter') =>
  (kernel: Kernel, store: RowStore, [from, end, number, table]: I32[]): void => {
    for (const [at, word] of sortWords(store).entries())
      kernel.code.when(number.eq(at), () => new RadixSplit(kernel, store, word, [from, end], table)[pass]());
  };
