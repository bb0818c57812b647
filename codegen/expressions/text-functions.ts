import type { Call, Operation } from '../../ir/expressions/expression.ts';
import { LOWER, UPPER } from '../../ir/functions/scalar/letter-case.ts';
import { STRPOS } from '../../ir/functions/scalar/text-slicing.ts';
import { TO_TEXT } from '../../ir/functions/typing/casts.ts';
import { isInteger } from '../../ir/functions/typing/type-classes.ts';
import type { Kernel } from '../kernel.ts';
import { asInt, asText, type Native, type SqlValue, Text } from '../values/native.ts';
import { allocateText } from '../values/text.ts';
import { changeAsciiCase, countCharacters, findBytes } from '../values/text-routines.ts';
import { SqlVariable } from '../values/variable.ts';
import { i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { callPlain } from './host-call.ts';
import type { Scope } from './scope.ts';
import { strict } from './strict.ts';

type Emitter = (kernel: Kernel, args: Native[], call: Call) => Native;

/** ASCII is converted here, and other text by the plain implementation. */
const changingCase =
  (firstLetter: string): Emitter =>
  (kernel, [operand], call) => {
    const { address, length } = asText(operand);
    const result = new SqlVariable(kernel.code, 'cased', 'text', false);
    const copy = allocateText(kernel, length);
    kernel.code.when(
      kernel.call(changeAsciiCase, address, length, copy, i32(firstLetter.charCodeAt(0))),
      () => result.set({ native: new Text(copy, length) }),
      () => result.set(callPlain(kernel, call, [{ native: operand }])),
    );
    return result.native;
  };

const position: Emitter = (kernel, args) => {
  const { code } = kernel;
  const [text, part] = args.map(asText);
  const result = code.variable('position', part.length.not());
  code.when(part.length, () => {
    const found = kernel.call(findBytes, text.address, text.end, part.address, part.length);
    code.when(found, () => result.set(kernel.call(countCharacters, text.address, found.sub(text.address)).add(1)));
  });
  return result;
};

/** Writes the digits from the last to the first. The magnitude is unsigned, so the least integer has one too. */
const digits: Emitter = (kernel, [operand]) => {
  const { code } = kernel;
  const value = asInt(operand);
  const room = value.bits === 32 ? 11 : 20;
  const end = code.let('end', allocateText(kernel, i32(room)).add(room));
  const [start, rest] = [code.variable('start', end), code.variable('rest', value.abs())];
  code.loop('each_digit', (again) => {
    start.set(start.sub(1));
    code.store(memory.u8(start), rest.remU(10).to(32).add(0x30));
    rest.set(rest.divU(10));
    again.jumpIf(rest.ne(0));
  });
  code.store(memory.u8(start.sub(1)), i32(0x2d));
  start.set(start.sub(value.lt(0)));
  return new Text(start, end.sub(start));
};

const EMITTERS = new Map<Operation, Emitter>([
  [LOWER, changingCase('A')],
  [UPPER, changingCase('a')],
  [STRPOS, position],
]);

/** Functions that are used on many rows often enough to be worth code of their own. */
export function emitTextFunction(call: Call, scope: Scope): SqlValue | undefined {
  const emit = call.operation === TO_TEXT && isInteger(call.args[0].type) ? digits : EMITTERS.get(call.operation);
  return emit && strict(call, scope, false, (args) => emit(scope.kernel, args, call));
}
