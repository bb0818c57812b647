import type binaryen from 'binaryen';
import { buildAddress } from './checks.ts';
import { F64 } from './float.ts';
import { type I32, type I64, Int } from './int.ts';
import type { ExpressionFactory, WasmValue } from './value.ts';
import { bitsOf, type LaneShape, Vec } from './vec.ts';

/** A place in linear memory that holds a `T`. `Code.store` writes it. */
export interface MemoryCell<T extends WasmValue> {
  readonly value: T;
  write(value: T): ExpressionFactory;
}

type LoadInstruction = (offset: number, align: number, address: binaryen.ExpressionRef) => binaryen.ExpressionRef;
type StoreInstruction = (offset: number, align: number, address: number, value: number) => binaryen.ExpressionRef;

/** Any address will do: alignment is only a hint. */
const NATURAL_ALIGNMENT = 0;

function cells<T extends WasmValue>(
  bytes: number,
  wrap: (build: ExpressionFactory) => T,
  pick: (m: binaryen.Module) => readonly [LoadInstruction, StoreInstruction],
) {
  return (address: I32, offset = 0): MemoryCell<T> => {
    const at = (m: binaryen.Module, isStore: boolean) => buildAddress(m, { address, offset, bytes, isStore });
    return {
      value: wrap((m) => pick(m)[0](offset, NATURAL_ALIGNMENT, at(m, false))),
      write: (value) => (m) => pick(m)[1](offset, NATURAL_ALIGNMENT, at(m, true), value.build(m)),
    };
  };
}

const loadedAt = (m: binaryen.Module, address: I32, bytes: number) =>
  buildAddress(m, { address, offset: 0, bytes, isStore: false });

const narrow = (build: ExpressionFactory): I32 => new Int(32, build);

/** The cell of each type at `address + offset`. */
export const memory = {
  u8: cells(1, narrow, (m) => [m.i32.load8_u, m.i32.store8]),
  u16: cells(2, narrow, (m) => [m.i32.load16_u, m.i32.store16]),
  i32: cells(4, narrow, (m) => [m.i32.load, m.i32.store]),
  i64: cells(
    8,
    (build): I64 => new Int(64, build),
    (m) => [m.i64.load, m.i64.store],
  ),
  f64: cells(
    8,
    (build) => new F64(build),
    (m) => [m.f64.load, m.f64.store],
  ),
  vec: (shape: LaneShape, address: I32, offset = 0): MemoryCell<Vec> =>
    cells(
      16,
      (build) => new Vec(shape, build),
      (m) => [m.v128.load, m.v128.store],
    )(address, offset),
};

/** Eight bytes, each in a 16-bit lane. */
export const loadBytesWidened = (address: I32): Vec =>
  new Vec(16, (m) => m.v128.load8x8_u(0, 1, loadedAt(m, address, 8)));

/** The vector with the value at an address in one of its lanes. */
export function loadIntoLane(vector: Vec, lane: number, address: I32): Vec {
  const bits = bitsOf(vector.shape);
  return vector.like((m) => m.v128[`load${bits}_lane`](0, 1, lane, loadedAt(m, address, bits / 8), vector.build(m)));
}

/** The value at an address in the first lane, and zeros in the others. */
export const loadFirstLane = (shape: 32 | 64, address: I32): Vec =>
  new Vec(shape, (m) => m.v128[`load${shape}_zero`](0, 1, loadedAt(m, address, shape / 8)));
