import { DAMAGED } from '../../../storage/kernels/page-outcomes.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';

export const lesserU = (a: I32, b: I32): I32 => select(a.ltU(b), a, b);

/** A place in a page. Passing its end makes the kernel return. */
export class PageCursor {
  readonly at: Variable<I32>;

  constructor(
    private readonly code: Code,
    from: I32,
    private readonly end: I32,
  ) {
    this.at = code.variable('at', from);
  }

  get left(): I32 {
    return this.end.sub(this.at);
  }

  need(bytes: I32): void {
    this.code.when(bytes.gtU(this.left), () => this.code.return(i32(DAMAGED)));
  }

  skip(bytes: I32): void {
    this.at.set(this.at.add(bytes));
  }

  /** Seven bits a byte, the low ones first. */
  varint(name: string): I64 {
    const { code } = this;
    const [value, shift] = [code.variable(name, i64(0)), code.variable('shift', i64(0))];
    code.loop(`each_byte_of_${name}`, (again) => {
      this.need(i32(1));
      const byte = code.let('byte', memory.u8(this.at).value);
      value.set(value.or(byte.and(0x7f).to(64).shl(shift)));
      shift.set(shift.add(7));
      this.skip(i32(1));
      again.jumpIf(byte.and(0x80));
    });
    return value;
  }
}

/** What to do with the wanted part of each run. */
export interface RunVisitor {
  repeated(value: I32, count: I32): void;
  /** The values lie from number `first` on, among those that are packed at `address`. */
  packed(address: I32, first: I32, count: I32): void;
}

/** More groups than any page has values, and few enough to count their bits in a word. */
const MAX_GROUPS = 2 ** 23;

/**
 * Goes through Parquet's hybrid of run lengths and bit-packing: past `skip` values, and over the next `count`.
 *
 *     │ count << 1 │ value │    │ groups << 1 | 1 │ groups of 8 values, each of `width` bytes │
 */
export function visitRuns(code: Code, [from, end, width, skip, count]: readonly I32[], visitor: RunVisitor): void {
  const cursor = new PageCursor(code, from, end);
  const [toSkip, wanted] = [code.variable('toSkip', skip), code.variable('wanted', count)];
  const part = (length: I32, visit: (first: I32, taken: I32) => void) => {
    const first = code.let('first', lesserU(toSkip, length));
    const taken = code.let('taken', lesserU(length.sub(first), wanted));
    code.when(taken, () => visit(first, taken));
    toSkip.set(toSkip.sub(first));
    wanted.set(wanted.sub(taken));
  };
  code.while('each_run', wanted, () => {
    const header = code.let('header', cursor.varint('header').to(32));
    const length = code.let('length', header.shrU(1));
    code.when(
      header.and(1),
      () => {
        const groups = code.let('groups', length.min(MAX_GROUPS));
        part(groups.shl(3), (first, taken) => {
          // Some writers leave the last group unfilled.
          cursor.need(first.add(taken).mul(width).add(7).shrU(3));
          visitor.packed(code.let('packed', cursor.at), first, taken);
        });
        cursor.skip(lesserU(groups.mul(width), cursor.left));
      },
      () => {
        const bytes = code.let('bytes', width.add(7).shrU(3));
        cursor.need(bytes);
        const value = code.let('value', memory.i32(cursor.at).value.and(lowBits(bytes.shl(3)).to(32)));
        part(length, (_, taken) => visitor.repeated(value, taken));
        cursor.skip(bytes);
      },
    );
  });
}

/** A mask of up to 63 bits. */
export const lowBits = (count: I32): I64 => i64(1).shl(count.to(64)).sub(1);

/** At least the 57 bits that start so many bits after an address. */
export const bitsAt = (address: I32, bit: I32): I64 =>
  memory.i64(address.add(bit.shrU(3))).value.shrU(bit.and(7).to(64));
