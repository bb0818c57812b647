import type { FormatElement } from '../../ir/format.ts';
import type { Code, Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import type { WasmValue } from '../wasm/value.ts';
import { convert, mapParts, type Native, partsOf, type SqlValue, ZERO } from './native.ts';

/** A SQL value that several branches or rounds of a loop assign. */
export class SqlVariable implements SqlValue {
  readonly native: Native;
  readonly isNull: Variable<I32> | undefined;
  private readonly element: FormatElement;
  private readonly parts: Pick<Variable<WasmValue>, 'set'>[] = [];

  constructor(code: Code, name: string, element: FormatElement, nullable: boolean) {
    this.element = element;
    this.isNull = nullable ? code.declare(`${name}.isNull`, i32(0)) : undefined;
    this.native = mapParts(ZERO[element], (part) => {
      const local = code.declare(name, part);
      this.parts.push(local);
      return local;
    });
  }

  set({ native, isNull }: SqlValue): void {
    for (const [index, part] of partsOf(convert(native, this.element)).entries()) this.parts[index].set(part);
    this.isNull?.set(isNull ?? i32(0));
  }
}
