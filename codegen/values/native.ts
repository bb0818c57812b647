import { internalError } from '../../ir/errors.ts';
import type { FormatElement } from '../../ir/format.ts';
import type { ExactElement } from '../abi/record.ts';
import type { RunTimeValue } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import type { Code } from '../wasm/code.ts';
import { F64, f64 } from '../wasm/float.ts';
import { type I32, Int, i32, i64 } from '../wasm/int.ts';
import { select, WasmValue } from '../wasm/value.ts';
import { Wide } from './wide.ts';

/** UTF-8 bytes in memory. */
export class Text {
  readonly address: I32;
  readonly length: I32;

  constructor(address: I32, length: I32) {
    this.address = address;
    this.length = length;
  }

  get end(): I32 {
    return this.address.add(this.length);
  }
}

export type NativeExact = Int | Wide;

/** A value that is not NULL, in one or two WebAssembly values. */
export type Native = NativeExact | F64 | Text;

/** A SQL value in generated code. Under a NULL, `native` is anything at all, even outside its domain. */
export interface SqlValue<T extends Native = Native> {
  readonly native: T;
  /** Absent when the value is known not to be NULL. */
  readonly isNull?: I32 | undefined;
}

export const ZERO: Readonly<Record<FormatElement, Native>> = {
  i32: i32(0),
  i64: i64(0),
  i128: new Wide(i64(0), i64(0)),
  f64: f64(0),
  text: new Text(i32(0), i32(0)),
};

export function nativeElement(native: Native): FormatElement {
  if (native instanceof Int) return native.bits === 32 ? 'i32' : 'i64';
  return native instanceof F64 ? 'f64' : native instanceof Wide ? 'i128' : 'text';
}

/** Applies a function to each WebAssembly value of a native. */
export function mapParts<T extends Native>(native: T, map: <V extends WasmValue>(part: V, index: number) => V): T {
  if (native instanceof Wide) return new Wide(map(native.low, 0), map(native.high, 1)) as T;
  if (native instanceof Text) return new Text(map(native.address, 0), map(native.length, 1)) as T;
  return map<WasmValue>(native, 0) as T;
}

export function partsOf(native: Native): WasmValue[] {
  if (native instanceof WasmValue) return [native];
  return native instanceof Wide ? [native.low, native.high] : [native.address, native.length];
}

export const pin = <T extends Native>(code: Code, name: string, native: T): T =>
  mapParts(native, (part) => code.let(name, part));

export function pinValue(code: Code, name: string, { native, isNull }: SqlValue): SqlValue {
  return { native: pin(code, name, native), isNull: isNull && code.let(`${name}.isNull`, isNull) };
}

/** A word of a value, such as a text's address or length, with 0 in its place under a NULL. */
export const zeroIfNull = (word: I32, isNull: I32 | undefined): I32 => (isNull ? select(isNull, i32(0), word) : word);

/** Extends or truncates an integer; other values are left alone. */
export function convert(native: Native, element: FormatElement): Native {
  if (element === 'f64' || element === 'text') return native;
  const exact = asExact(native);
  if (element === 'i128') return Wide.from(exact);
  return (exact instanceof Wide ? exact.low : exact).to(element === 'i32' ? 32 : 64);
}

const EXACT_ELEMENTS: readonly FormatElement[] = ['i32', 'i64', 'i128'];

/** The wider of two elements of one family. */
export const wider = <E extends FormatElement>(a: E, b: E): E =>
  EXACT_ELEMENTS.indexOf(a) < EXACT_ELEMENTS.indexOf(b) ? b : a;

export function exactConstant(element: ExactElement, value: bigint): NativeExact {
  return element === 'i128' ? new Wide(i64(value), i64(value >> 64n)) : element === 'i32' ? i32(value) : i64(value);
}

/** A number that is read at run time. */
export function numberInput(
  kernel: Kernel,
  element: FormatElement,
  name: string,
  read: RunTimeValue<number | bigint>,
): Native {
  if (element === 'f64') return kernel.inputFloat(name, (run) => Number(read(run)));
  if (element === 'i32') return kernel.input(name, (run) => Number(BigInt.asIntN(32, BigInt(read(run)))));
  const low = kernel.input64(name, (run) => BigInt(read(run)));
  return element === 'i64'
    ? low
    : new Wide(
        low,
        kernel.input64(`${name}.high`, (run) => BigInt(read(run)) >> 64n),
      );
}

/** Adds two integers of one width, wrapping. */
export function addExact(code: Code, a: Native, b: Native): NativeExact {
  return a instanceof Wide ? a.add(code, Wide.from(asExact(b))) : asInt(a).add(asInt(b));
}

function narrowing<T extends Native>(name: string, is: (native: Native) => native is T): (native: Native) => T {
  return (native) => {
    if (!is(native)) throw internalError(`expected ${name}, found ${nativeElement(native)}`);
    return native;
  };
}

export const asInt = narrowing('an integer', (native) => native instanceof Int);
export const asExact = narrowing('an exact value', (native) => native instanceof Int || native instanceof Wide);
export const asFloat = narrowing('a double', (native) => native instanceof F64);
export const asText = narrowing('text', (native) => native instanceof Text);
export const asI32 = (native: Native): I32 => asInt(convert(native, 'i32')).to(32);
