import { ROW, rowBytes, rowsExportOf, SITE } from '../../ir/prebuilt/abi.ts';
import { mapParts, partsOf, ZERO } from '../values/native.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { type MemoryCell, memory } from '../wasm/memory.ts';
import { ModuleBuilder } from '../wasm/module.ts';
import type { WasmValue } from '../wasm/value.ts';
import { callFunction, defineFunction, type Implementation } from './definition.ts';

/** The place of one part of a value in a record. */
function cellOf<T extends WasmValue>(record: I32, field: number, { type }: T, index: number): MemoryCell<T> {
  const cell = type === 'i32' ? memory.i32 : type === 'i64' ? memory.i64 : memory.f64;
  return cell(record, field + index * (type === 'i32' ? 4 : 8)) as MemoryCell<WasmValue> as MemoryCell<T>;
}

/** The loop through which JavaScript calls a function. It skips the rows whose status is set. */
function defineRowLoop(module: ModuleBuilder, name: string, { prebuilt }: Implementation): string {
  return module.define(rowsExportOf(name), ['site', 'first', 'end'], (code, [site, first, end]) => {
    code.for('record', first, end, rowBytes(prebuilt.parameters.length), (record) => {
      const [status, outcome] = [memory.i32(record, ROW.status), memory.i32(site, SITE.status)];
      code.when(status.value.not(), () => {
        code.store(memory.i32(site, SITE.nulls), memory.i32(record, ROW.nulls).value);
        const operands = prebuilt.parameters.flatMap((kind, at) => {
          const field = ROW.operands + at * ROW.operandBytes;
          return kind === 'constant' ? [] : mapParts(ZERO[kind], (part, nth) => cellOf(record, field, part, nth).value);
        });
        for (const [nth, part] of partsOf(callFunction(code, module, name, prebuilt, site, operands)).entries())
          code.store(cellOf(record, ROW.result, part, nth), part);
        code.store(status, outcome.value);
        code.store(outcome, i32(0));
      });
    });
    return undefined;
  });
}

/** The module of a set of prebuilt functions. */
export function prebuiltBinary(implementations: readonly Implementation[]): Uint8Array<ArrayBuffer> {
  const module = new ModuleBuilder(false, false);
  try {
    for (const implementation of implementations) {
      const { name: exported } = implementation.prebuilt;
      const name = defineFunction(module, implementation);
      module.export(name, exported);
      module.export(defineRowLoop(module, name, implementation), rowsExportOf(exported));
    }
    return module.binary();
  } finally {
    module.dispose();
  }
}
