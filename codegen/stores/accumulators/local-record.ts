import type { Column } from '../../../ir/expressions/expression.ts';
import { columnElement } from '../../abi/record.ts';
import { convert, mapParts, partsOf, type SqlValue } from '../../values/native.ts';
import { RecordRef } from '../../values/record.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import type { WasmValue } from '../../wasm/value.ts';

/**
 * A record whose fields stay in locals from the start of the function to its end. A total that went through memory
 * would make each row wait for the store of the row before it.
 */
export class LocalRecord extends RecordRef {
  private readonly code: Code;
  private readonly fields = new Map<Column, SqlValue>();

  constructor(code: Code, { layout, address }: RecordRef) {
    super(layout, address);
    this.code = code;
  }

  override get(column: Column): SqlValue {
    const { code } = this;
    const known = this.fields.get(column);
    if (known) return known;
    const { native, isNull } = super.get(column);
    const field = code.inPrologue(() => ({
      native: mapParts(native, (part) => code.variable(column.name, part)),
      isNull: isNull && code.variable(`${column.name}.isNull`, isNull),
    }));
    code.inEpilogue(() => super.set(code, column, field));
    this.fields.set(column, field);
    return field;
  }

  override set(_: Code, column: Column, { native, isNull }: SqlValue): void {
    const field = this.get(column);
    // A new part may be computed from any of the old ones.
    const parts = partsOf(convert(native, columnElement(column))).map((part) => this.code.let(column.name, part));
    (field.isNull as Variable<I32> | undefined)?.set(isNull ?? i32(0));
    for (const [at, local] of partsOf(field.native).entries()) (local as Variable<WasmValue>).set(parts[at]);
  }
}
