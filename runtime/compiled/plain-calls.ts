import type { RecordLayout } from '../../codegen/abi/record.ts';
import type { Call } from '../../ir/expressions/expression.ts';
import type { Memory } from '../../storage/memory.ts';
import type { Arena } from './arena.ts';
import { fieldReader, fieldWriter } from './fields.ts';

/** Applies a plain implementation to a record that holds its operands and then room for its result. */
export function plainCaller(memory: Memory, call: Call, layout: RecordLayout, arena: Arena): (record: number) => void {
  const { columns } = layout;
  const readers = call.args.map((arg, at) =>
    arg.kind === 'literal' ? () => arg.value : fieldReader(memory, layout, columns[at]),
  );
  const write = fieldWriter(memory, layout, columns[readers.length], arena);
  return (record) =>
    write(
      record,
      call.operation.evaluate(
        readers.map((read) => read(record)),
        call,
      ),
    );
}
