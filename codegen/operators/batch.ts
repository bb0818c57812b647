import type { Column } from '../../ir/expressions/expression.ts';
import { RecordLayout } from '../abi/record.ts';
import type { BatchedCall } from '../expressions/batched-calls.ts';
import { rowScope } from '../expressions/emit.ts';
import { callForRecords } from '../expressions/host-call.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import { RecordRef } from '../values/record.ts';
import { allocateText } from '../values/text.ts';
import type { Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import type { Consumer } from './consumer.ts';

const FIRST_RECORDS = 256;

/**
 * Holds up a morsel's rows in front of an operator that calls JavaScript. The rows rest in records. Once the source is
 * through, each call takes one pass over them, which writes its operands, and one trip to JavaScript, which writes its
 * results. A last pass hands the rows on, in a scope that knows those results.
 */
export class Batch implements Consumer {
  private readonly kernel: Kernel;
  private readonly calls: readonly BatchedCall[];
  private readonly needed: readonly Column[];
  private readonly next: Consumer;
  private readonly start: Variable<I32>;
  private readonly used: Variable<I32>;
  private readonly capacity: Variable<I32>;
  /** The needed columns that exist at this place in the pipeline. */
  private carried: readonly Column[] = [];
  private layout: RecordLayout | undefined;

  /** `needed` has every column that the rest of the pipeline reads. */
  constructor(kernel: Kernel, calls: readonly BatchedCall[], needed: Iterable<Column>, next: Consumer) {
    this.kernel = kernel;
    this.calls = calls;
    this.needed = [...needed];
    this.next = next;
    [this.start, this.used, this.capacity] = ['start', 'used', 'capacity'].map((name) =>
      kernel.code.declare(`batch.${name}`, i32(0)),
    );
  }

  row(scope: Scope): void {
    const { kernel, start, used, capacity } = this;
    const { code } = kernel;
    this.carried = this.needed.filter((column) => scope.has(column));
    const layout = new RecordLayout([...this.carried, ...this.calls.flatMap(({ columns }) => columns)]);
    this.layout = layout;
    code.when(used.eq(capacity), () => {
      capacity.set(capacity.shl(1).max(FIRST_RECORDS * layout.size));
      const room = allocateText(kernel, capacity);
      code.copyBytes(room, start, used);
      start.set(room);
    });
    const record = new RecordRef(layout, code.address('held', start.add(used)));
    for (const column of this.carried) record.set(code, column, scope.column(column));
    used.set(used.add(layout.size));
  }

  /** Emits what follows the source's loop. */
  release(): void {
    const { kernel, start, used, layout, calls } = this;
    const { code } = kernel;
    if (!layout) return;
    const forEach = (name: string, answered: readonly BatchedCall[], body: (scope: Scope, record: RecordRef) => void) =>
      code.for(name, start, code.let('end', start.add(used)), layout.size, (address) => {
        const record = new RecordRef(layout, address);
        const scope = rowScope(kernel).provideFields(record, this.carried);
        for (const { call, result } of answered) scope.know(call, record.get(result));
        body(scope, record);
      });
    code.when(used, () => {
      for (const [at, each] of calls.entries()) {
        forEach(each.call.operation.name, calls.slice(0, at), (scope, record) => writeOperands(each, scope, record));
        callForRecords(kernel, each, new RecordRef(layout, start), used.divU(layout.size));
      }
      forEach('answered', calls, (scope) => this.next.row(scope));
    });
  }
}

function writeOperands({ call, condition, wanted, operands }: BatchedCall, scope: Scope, record: RecordRef): void {
  const { code } = scope.kernel;
  const isReached = wanted ? code.let('wanted', scope.holds(condition)) : i32(1);
  if (wanted) record.set(code, wanted, { native: isReached });
  code.when(isReached, () => {
    for (const [at, column] of operands.entries()) if (column) record.set(code, column, scope.value(call.args[at]));
  });
}
