import { TRUE } from '../../../../../ir/expressions/build.ts';
import { columnDomain } from '../../../../../ir/expressions/domain.ts';
import type { Column, Expr } from '../../../../../ir/expressions/expression.ts';
import * as js from '../../../../../ir/expressions/javascript/numbers.ts';
import type { Transition } from '../../../../../ir/plans/accumulator.ts';
import { type FoldLoop, hasNull } from './fold-loop.ts';

/** An operation's position is its opcode. None can fail, so all may run before the formula's condition is known. */
const OPERATIONS = [js.JS_ADD, js.JS_SUBTRACT, js.JS_MULTIPLY, js.JS_DIVIDE, js.JS_LESS];

const isArithmetic = (expr: Expr): boolean =>
  expr.kind === 'column' ||
  (expr.kind === 'literal' && typeof expr.value === 'number') ||
  (expr.kind === 'call' && OPERATIONS.includes(expr.operation) && expr.args.every(isArithmetic));

/**
 * Serves a formula that is only arithmetic on doubles, as a list of instructions over registers that hold them unboxed.
 * The first registers are the `inputs`: the columns of the state, and then of the operands.
 */
export function arithmeticLoop({ when = TRUE, values }: Transition, inputs: readonly Column[]): FoldLoop | undefined {
  const startsAsNull = inputs.slice(0, values.length).some((column) => columnDomain(column).nullable);
  if (startsAsNull || inputs.some(({ type }) => type.kind !== 'double')) return undefined;
  if (![when, ...values].every(isArithmetic)) return undefined;
  const {
    code,
    registers,
    outputs: [condition, ...results],
  } = assemble([when, ...values], inputs);
  return (state, slots, operands, first, count) => {
    for (let i = 0; i < count; i++) {
      if (hasNull(operands, first + i)) continue;
      const slot = slots[i];
      for (let at = 0; at < state.length; at++) registers[at] = Number(state[at].values[slot]);
      for (let at = 0; at < operands.length; at++)
        registers[state.length + at] = Number(operands[at].values[first + i]);
      run(code, registers);
      if (registers[condition] === 0) continue;
      for (let at = 0; at < state.length; at++) state[at].values[slot] = registers[results[at]];
    }
  };
}

/** An instruction is four numbers: the opcode, the registers of two operands, and that of the result. */
function assemble(exprs: readonly Expr[], inputs: readonly Column[]) {
  const code: number[] = [];
  const contents = inputs.map(() => 0);
  const known = new Map<Expr, number>();
  const registerOf = (expr: Expr): number => {
    if (expr.kind === 'column') return inputs.indexOf(expr.column);
    const shared = known.get(expr);
    if (shared !== undefined) return shared;
    const operands = expr.args.map(registerOf);
    const register = contents.push(expr.kind === 'literal' ? Number(expr.value) : 0) - 1;
    if (expr.kind === 'call') code.push(OPERATIONS.indexOf(expr.operation), ...operands, register);
    known.set(expr, register);
    return register;
  };
  const outputs = exprs.map(registerOf);
  return { code: Int32Array.from(code), registers: Float64Array.from(contents), outputs };
}

function run(code: Int32Array, registers: Float64Array): void {
  for (let at = 0; at < code.length; at += 4) {
    const opcode = code[at];
    const a = registers[code[at + 1]];
    const b = registers[code[at + 2]];
    registers[code[at + 3]] =
      opcode === 0 ? a + b : opcode === 1 ? a - b : opcode === 2 ? a * b : opcode === 3 ? a / b : +(a < b);
  }
}
