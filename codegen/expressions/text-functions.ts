import type { Call, Operation } from '../../ir/expressions/expression.ts';
import { LOWER, UPPER } from '../../ir/functions/scalar/letter-case.ts';
import { BTRIM, LTRIM, REPLACE, RTRIM } from '../../ir/functions/scalar/text-editing.ts';
import {
  ENDS_WITH,
  OCTET_LENGTH,
  RIGHT,
  SPLIT_PART,
  STARTS_WITH,
  STRPOS,
} from '../../ir/functions/scalar/text-slicing.ts';
import { TO_TEXT } from '../../ir/functions/typing/casts.ts';
import { isInteger } from '../../ir/functions/typing/type-classes.ts';
import { asI32, asInt, asText, Text } from '../values/native.ts';
import { compareBytes, countCharacters, findBytes, skipCharacters } from '../values/text-routines.ts';
import { SqlVariable } from '../values/variable.ts';
import { i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import { inlineOrPlain } from './host-call.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from './strict.ts';
import { changingCase, digitsOf, forEachField, replace, type Side, trimmed } from './text-editing.ts';

export const position: NativeEmitter = (kernel, args) => {
  const { code } = kernel;
  const [text, part] = args.map(asText);
  const result = code.variable('position', part.length.not());
  code.when(part.length, () => {
    const found = kernel.call(findBytes, text.address, text.end, part.address, part.length);
    code.when(found, () => result.set(kernel.call(countCharacters, text.address, found.sub(text.address)).add(1)));
  });
  return result;
};

export const hasAffix =
  (side: Side): NativeEmitter =>
  (kernel, args) => {
    const [text, { address, length }] = args.map(asText);
    const place = side === 'start' ? text.address : text.end.sub(length);
    const result = kernel.code.variable('has_affix', length.leU(text.length));
    kernel.code.when(result, () => result.set(kernel.call(compareBytes, place, address, length).not()));
    return result;
  };

const right: NativeEmitter = (kernel, args) => {
  const [{ address, length, end }, count] = [asText(args[0]), asI32(args[1])];
  const skipped = select(
    count.lt(0),
    count.max(1 - 2 ** 31).abs(),
    kernel.call(countCharacters, address, length).sub(count),
  );
  const start = kernel.call(skipCharacters, address, end, kernel.code.let('skipped', skipped).max(0));
  return new Text(start, end.sub(start));
};

const splitPart: NativeEmitter = (kernel, args, call) => {
  const { code } = kernel;
  const [text, separator, position] = [asText(args[0]), asText(args[1]), asI32(args[2])];
  return inlineOrPlain(kernel, call, args, position.gt(0).and(separator.length.ne(0)), () => {
    const part = new SqlVariable(code, 'part', 'text', false);
    const left = code.variable('left', position);
    code.block('split', (found) => {
      const visit = (field: Text) => {
        part.set({ native: field });
        left.set(left.sub(1));
        found.jumpIf(left.not());
      };
      visit(forEachField(kernel, text, separator, visit));
      part.set({ native: new Text(text.address, i32(0)) });
    });
    return part.native;
  });
};

const TRIMMED_SIDES = new Map<Operation, readonly Side[]>([
  [LTRIM, ['start']],
  [RTRIM, ['end']],
  [BTRIM, ['start', 'end']],
]);

/** Only a few constant ASCII characters are trimmed in place. */
function trimming({ operation, args: [, given] }: Call): NativeEmitter | undefined {
  const sides = TRIMMED_SIDES.get(operation);
  const unwanted = given ? given.kind === 'literal' && given.value : ' ';
  if (!sides || typeof unwanted !== 'string' || !/^\p{ASCII}{0,16}$/u.test(unwanted)) return undefined;
  return (kernel, [text]) => trimmed(kernel, asText(text), unwanted, sides);
}

const digits: NativeEmitter = (kernel, [value]) => digitsOf(kernel, asInt(value));

const EMITTERS = new Map<Operation, NativeEmitter>([
  [LOWER, changingCase('A')],
  [UPPER, changingCase('a')],
  [OCTET_LENGTH, (_, [text]) => asText(text).length],
  [STRPOS, position],
  [STARTS_WITH, hasAffix('start')],
  [ENDS_WITH, hasAffix('end')],
  [RIGHT, right],
  [SPLIT_PART, splitPart],
  [REPLACE, replace],
]);

/** Functions that are used on many rows often enough to be worth code of their own. */
export function textFunctionEmitter(call: Call): CallEmitter | undefined {
  const writesInteger = call.operation === TO_TEXT && isInteger(call.args[0].type);
  return skippingNulls(writesInteger ? digits : (EMITTERS.get(call.operation) ?? trimming(call)));
}
