import type binaryen from 'binaryen';

export type ExpressionFactory = (module: binaryen.Module) => binaryen.ExpressionRef;

export type WasmType = 'i32' | 'i64' | 'f64' | 'v128';

/**
 * A typed WebAssembly expression without side effects. A Binaryen expression may have only one parent, so a value is
 * a recipe that builds a new one at each use. Using it twice is therefore safe, but computes it twice, and a load
 * happens where it is used: `Code.let` pins a value to a local.
 */
export abstract class WasmValue {
  declare readonly type: WasmType;
  declare readonly build: ExpressionFactory;
  /** A constant, or a local that is assigned once: reading it again costs nothing and gives the same. */
  declare settled: boolean;

  constructor(type: WasmType, build: ExpressionFactory) {
    this.type = type;
    this.build = build;
    this.settled = false;
  }

  /** A value of the same kind from another recipe. */
  abstract like(build: ExpressionFactory): this;
}

export function settled<T extends WasmValue>(value: T): T {
  value.settled = true;
  return value;
}

/** `condition ? ifTrue : ifFalse`, without a branch. */
export function select<T extends WasmValue>(condition: WasmValue, ifTrue: T, ifFalse: T): T {
  return ifTrue.like((m) => m.select(condition.build(m), ifTrue.build(m), ifFalse.build(m)));
}
