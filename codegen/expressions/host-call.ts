import { domainOf } from '../../ir/expressions/domain.ts';
import type { Call, Column, Expr } from '../../ir/expressions/expression.ts';
import { familyOf } from '../../ir/types.ts';
import { RecordLayout } from '../abi/record.ts';
import type { Kernel } from '../kernel.ts';
import { pinValue, type SqlValue } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { arenaOf } from '../values/text.ts';

/** Calls a function's plain implementation in JavaScript, passing operands and result in one record. */
export function callPlain(kernel: Kernel, call: Call, args: readonly SqlValue[]): SqlValue {
  const { code } = kernel;
  const { name } = call.operation;
  const layout = kernel.once(call, () => {
    const columnFor = (expr: Expr): Column => ({ name, type: expr.type, domain: domainOf(expr) });
    return new RecordLayout([...call.args, call].map(columnFor));
  });
  const record = new RecordRef(layout, kernel.scratch(`${name}.operands`, layout.size));
  for (const [at, arg] of args.entries()) record.set(code, layout.columns[at], arg);
  kernel.callsPlain = true;
  if (familyOf(call.type) === 'text') arenaOf(kernel);
  kernel.callHost(call, `plain:${name}`, (run, address) => run.evaluate(call, layout, address >>> 0), record.address);
  return pinValue(code, name, record.get(layout.columns[args.length]));
}
