import type { FormatElement } from '../../../ir/format.ts';
import { HEADER, MAX_PACKED_INT64 } from '../../../ir/types/nested/packed.ts';
import type { Kernel } from '../../kernel.ts';
import {
  controlsAt,
  escapedLength,
  keyOfDouble,
  MAX_INTEGER_BYTES,
  writeEscaped,
  writeInteger,
  writeWord,
} from '../../values/elements.ts';
import { type Native, Text } from '../../values/native.ts';
import { allocateText } from '../../values/text.ts';
import { copyText } from '../../values/text-routines.ts';
import { Wide } from '../../values/wide.ts';
import type { Variable } from '../../wasm/code.ts';
import { F64 } from '../../wasm/float.ts';
import { type I32, Int, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';

/** The record of an output, between calls: three addresses. */
export const OUTPUT = { start: 0, next: 4, limit: 8, bytes: 12 } as const;

/** Text is copied in whole vectors. */
const VECTOR_BYTES = 16;
const MIN_BYTES = 256;

/** Packed elements that lie end to end in the morsel's arena. They move to a larger room when theirs is full. */
export class PackedOutput {
  private readonly start: Variable<I32>;
  private readonly next: Variable<I32>;
  private readonly limit: Variable<I32>;
  private hasRoom = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly record: I32,
  ) {
    const field = (name: keyof typeof OUTPUT) => kernel.code.variable(name, memory.i32(record, OUTPUT[name]).value);
    [this.start, this.next, this.limit] = [field('start'), field('next'), field('limit')];
  }

  get size(): I32 {
    return this.next.sub(this.start);
  }

  /** Writes the record back, and tells whether the elements have moved. */
  close(): I32 {
    const { code } = this.kernel;
    const hasMoved = code.let('hasMoved', memory.i32(this.record, OUTPUT.limit).value.ne(this.limit));
    for (const name of ['start', 'next', 'limit'] as const)
      code.store(memory.i32(this.record, OUTPUT[name]), this[name]);
    return hasMoved;
  }

  /** Makes room for so many elements that are numbers or NULL, and no others. Their loop then calls nothing. */
  expectNumbers(count: I32, element: FormatElement): void {
    this.reserve(this.kernel.code.let('bytes', count.mul(element === 'i128' ? MAX_INTEGER_BYTES : MAX_PACKED_INT64)));
    this.hasRoom = true;
  }

  byte(value: number): void {
    this.reserve(i32(1));
    this.put(value);
  }

  /** A value that is not NULL. If it is nested, its text is packed already. */
  element(native: Native, isNested: boolean): void {
    const { kernel, next } = this;
    const { code } = kernel;
    if (native instanceof Text) {
      this.text(native, isNested);
      return;
    }
    this.reserve(i32(MAX_INTEGER_BYTES));
    if (native instanceof Int && native.hasBits(32)) next.set(writeWord(code, next, native));
    else if (native instanceof F64) next.set(writeInteger(code, next, keyOfDouble(code, native)));
    else next.set(writeInteger(code, next, native instanceof Wide ? native : native.to(64)));
  }

  /** A short text without escapes is one vector. */
  private text({ address, length }: Text, isNested: boolean): void {
    const { kernel, next } = this;
    const { code } = kernel;
    const enclosed = (bytes: I32, write: () => void) => {
      this.reserve(bytes.add(2 + VECTOR_BYTES));
      this.put(isNested ? HEADER.nested : HEADER.text);
      write();
      this.put(HEADER.close);
    };
    const copy = (routine: typeof copyText) => next.set(kernel.call(routine, next, address, length));
    const plainBytes = isNested
      ? i32(VECTOR_BYTES)
      : controlsAt(code, address)
          .or(1 << VECTOR_BYTES)
          .trailingZeros();
    code.when(
      length.leU(plainBytes),
      () =>
        enclosed(length, () => {
          code.store(memory.vec(8, next), memory.vec(8, address).value);
          next.set(next.add(length));
        }),
      () => {
        const escaped = isNested ? length : kernel.call(escapedLength, address, length);
        enclosed(escaped, () =>
          code.when(
            escaped.eq(length),
            () => copy(copyText),
            () => copy(writeEscaped),
          ),
        );
      },
    );
  }

  private put(byte: number): void {
    this.kernel.code.store(memory.u8(this.next), i32(byte));
    this.next.set(this.next.add(1));
  }

  private reserve(bytes: I32): void {
    const { kernel, start, next, limit } = this;
    const { code } = kernel;
    if (this.hasRoom) return;
    code.when(limit.sub(next).ltU(bytes), () => {
      const size = code.let('size', this.size);
      const room = code.let('room', size.shl(1).add(bytes).add(MIN_BYTES));
      const address = allocateText(kernel, room);
      code.copyBytes(address, start, size);
      start.set(address);
      next.set(address.add(size));
      limit.set(address.add(room));
    });
  }
}
