import type { CallFields } from '../../../../codegen/abi/call-fields.ts';
import type { RecordLayout } from '../../../../codegen/abi/record.ts';
import { constantValue, type MorselRun } from '../../../../codegen/abi/run.ts';
import type { Call, Column } from '../../../../ir/expressions/expression.ts';
import { isConstant } from '../../../../ir/expressions/traverse.ts';
import { isWide, type Scalar } from '../../../../ir/scalar.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import type { Arena } from '../arena.ts';
import { type Addresses, newScalars, readField, writeField } from './field-vectors.ts';

/** The operands of this many rows are held as JavaScript's values at a time. */
const VECTOR_ROWS = 512;

/** Applies a plain implementation to `count` records from `first` on, which hold its operands and get its results. */
export type PlainCaller = (first: number, count: number) => void;

export function plainCaller(
  memory: Memory,
  run: MorselRun,
  fields: CallFields,
  layout: RecordLayout,
  arena: Arena,
): PlainCaller {
  const { call } = fields;
  const result = layout.wholeField(fields.result);
  const wanted = fields.wanted && layout.wholeField(fields.wanted).offset;
  const constants = call.args.map((arg) => (isConstant(arg) ? constantValue(arg)(run) : null));
  const addresses = new Uint32Array(VECTOR_ROWS);
  const read = (column: Column, records: Addresses): Scalar[] => {
    const values = readField(memory, layout.wholeField(column), records);
    return isWide(column.type) ? values.map((value) => (value === null ? null : BigInt(value))) : values;
  };
  return (first, count) => {
    const { size } = layout;
    for (let done = 0; done < count; done += VECTOR_ROWS) {
      const { bytes } = memory;
      let rows = 0;
      const end = first + Math.min(done + VECTOR_ROWS, count) * size;
      for (let record = first + done * size; record < end; record += size) {
        if (wanted === undefined || bytes[record + wanted]) addresses[rows++] = record;
      }
      const records = addresses.subarray(0, rows);
      const vectors = fields.operands.map((column) => column && read(column, records));
      writeField(memory, result, records, resultsOf(call, constants, vectors, records.length), arena);
    }
  };
}

/** Fills in `operands` from the vectors, row by row. A constant has no vector. */
function resultsOf(
  call: Call,
  operands: Scalar[],
  vectors: readonly (Scalar[] | undefined)[],
  count: number,
): Scalar[] {
  const { operation } = call;
  const isStrict = !operation.acceptsNull;
  const results = newScalars(count);
  for (let row = 0; row < count; row++) {
    let isNull = false;
    for (let at = 0; at < vectors.length; at++) {
      const vector = vectors[at];
      if (vector) operands[at] = vector[row];
      isNull ||= isStrict && operands[at] === null;
    }
    results[row] = isNull ? null : operation.evaluate(operands, call);
  }
  return results;
}
