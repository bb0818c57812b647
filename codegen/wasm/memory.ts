import type binaryen from 'binaryen';
import { F64 } from './float.ts';
import { type I32, type I64, Int } from './int.ts';
import type { Build, Value } from './value.ts';
import { type Shape, Vec } from './vec.ts';

/** A place in linear memory that holds a `T`. `Code.store` writes it. */
export interface Cell<T extends Value> {
  readonly value: T;
  write(value: T): Build;
}

type Load = (offset: number, align: number, address: binaryen.ExpressionRef) => binaryen.ExpressionRef;
type Store = (offset: number, align: number, address: number, value: number) => binaryen.ExpressionRef;

/** Any address will do: alignment is only a hint. */
const NATURAL_ALIGNMENT = 0;

function cells<T extends Value>(wrap: (build: Build) => T, pick: (m: binaryen.Module) => readonly [Load, Store]) {
  return (address: I32, offset = 0): Cell<T> => ({
    value: wrap((m) => pick(m)[0](offset, NATURAL_ALIGNMENT, address.build(m))),
    write: (value) => (m) => pick(m)[1](offset, NATURAL_ALIGNMENT, address.build(m), value.build(m)),
  });
}

const narrow = (build: Build): I32 => new Int(32, build);

/** The cell of each type at `address + offset`. */
export const memory = {
  u8: cells(narrow, (m) => [m.i32.load8_u, m.i32.store8]),
  u16: cells(narrow, (m) => [m.i32.load16_u, m.i32.store16]),
  i32: cells(narrow, (m) => [m.i32.load, m.i32.store]),
  i64: cells(
    (build): I64 => new Int(64, build),
    (m) => [m.i64.load, m.i64.store],
  ),
  f64: cells(
    (build) => new F64(build),
    (m) => [m.f64.load, m.f64.store],
  ),
  vec: (shape: Shape, address: I32, offset = 0): Cell<Vec> =>
    cells(
      (build) => new Vec(shape, build),
      (m) => [m.v128.load, m.v128.store],
    )(address, offset),
};

/** Eight bytes, each in a 16-bit lane. */
export const loadBytesWidened = (address: I32): Vec => new Vec(16, (m) => m.v128.load8x8_u(0, 1, address.build(m)));

/** The vector with the byte at an address in one of its lanes. */
export const loadByteIntoLane = (vector: Vec, lane: number, address: I32): Vec =>
  new Vec(8, (m) => m.v128.load8_lane(0, 1, lane, address.build(m), vector.build(m)));
