import type { Column } from '../../ir/expressions/expression.ts';
import { columnElement, type FieldStorage, type RecordLayout } from '../abi/record.ts';
import type { Code } from '../wasm/code.ts';
import { anyOf, type I32, i32 } from '../wasm/int.ts';
import { type MemoryCell, memory } from '../wasm/memory.ts';
import type { WasmValue } from '../wasm/value.ts';
import { convert, type Native, partsOf, type SqlValue, Text, ZERO } from './native.ts';
import { loadPacked, storePacked } from './packed.ts';
import { Wide } from './wide.ts';

export function loadNative(storage: FieldStorage, address: I32, offset = 0): Native {
  if (storage === 'i128') return new Wide(memory.i64(address, offset).value, memory.i64(address, offset + 8).value);
  if (storage === 'text') return new Text(memory.i32(address, offset).value, memory.i32(address, offset + 4).value);
  return memory[storage](address, offset).value;
}

export function storeNative(code: Code, storage: FieldStorage, address: I32, offset: number, native: Native): void {
  const cells = cellsOf(storage, address, offset);
  const parts = partsOf(convert(native, storage === 'u8' || storage === 'u16' ? 'i32' : storage));
  for (const [index, part] of parts.entries()) code.store(cells[index], part);
}

function cellsOf(storage: FieldStorage, address: I32, offset: number): MemoryCell<WasmValue>[] {
  if (storage === 'i128') return [memory.i64(address, offset), memory.i64(address, offset + 8)];
  if (storage === 'text') return [memory.i32(address, offset), memory.i32(address, offset + 4)];
  return [memory[storage](address, offset)];
}

/** One record in memory. */
export class RecordRef {
  readonly layout: RecordLayout;
  readonly address: I32;

  constructor(layout: RecordLayout, address: I32) {
    this.layout = layout;
    this.address = address;
  }

  /** Another record of the same array. */
  at(address: I32): RecordRef {
    return new RecordRef(this.layout, address);
  }

  /** The field as it is when the value is used. */
  get(column: Column): SqlValue {
    const field = this.layout.field(column);
    if (field.storage === 'bits') return loadPacked(field, this.address, columnElement(column));
    const { storage, offset, present } = field;
    const isNull = present === undefined ? undefined : memory.u8(this.address, present).value.not();
    return { native: convert(loadNative(storage, this.address, offset), columnElement(column)), isNull };
  }

  /** The same for a record whose address is 0 if there is none. Its fields are then NULL. */
  getOrNull(column: Column): SqlValue {
    const { native, isNull } = this.get(column);
    return { native, isNull: anyOf([this.address.not(), isNull]) };
  }

  /** Sets several fields, among them all that are packed. */
  setAll(code: Code, columns: readonly Column[], values: readonly SqlValue[]): void {
    const { layout } = this;
    const packed = columns.flatMap((column, at) => {
      const field = layout.field(column);
      if (field.storage === 'bits') return [[field, values[at]] as const];
      this.set(code, column, values[at]);
      return [];
    });
    if (packed.length > 0) storePacked(code, this.address, layout.packedOffset, layout.size, packed);
  }

  set(code: Code, column: Column, { native, isNull }: SqlValue): void {
    const { storage, offset, present } = this.layout.wholeField(column);
    storeNative(code, storage, this.address, offset, native);
    if (present !== undefined) code.store(memory.u8(this.address, present), isNull?.not() ?? i32(1));
  }

  /** Sets each field to zero, or to NULL if it can be. */
  clear(code: Code, columns: readonly Column[]): void {
    for (const column of columns) this.set(code, column, { native: ZERO[columnElement(column)], isNull: i32(1) });
  }

  /** Copies a record, in the widest pieces that fit. */
  copyFrom(code: Code, source: I32): void {
    const { size } = this.layout;
    const cells: [number, (address: I32, offset: number) => MemoryCell<WasmValue>][] = [
      [16, (address, offset) => memory.vec(8, address, offset)],
      [8, memory.i64],
      [4, memory.i32],
      [2, memory.u16],
      [1, memory.u8],
    ];
    let offset = 0;
    for (const [bytes, cell] of cells) {
      for (; offset + bytes <= size; offset += bytes)
        code.store(cell(this.address, offset), cell(source, offset).value);
    }
  }
}
