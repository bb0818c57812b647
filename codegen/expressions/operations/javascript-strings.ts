import { expected } from '../../../ir/errors.ts';
import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import {
  ADD_STRINGS,
  methodOperation,
  PRINT_NUMBER,
  UTF16_LENGTH,
} from '../../../ir/expressions/javascript/strings.ts';
import { CONCAT } from '../../../ir/expressions/primitives/text.ts';
import { ENDS_WITH, STARTS_WITH } from '../../../ir/functions/text/slicing.ts';
import type { Kernel } from '../../kernel.ts';
import { asFloat, asI32, asText, type Native, Text } from '../../values/native.ts';
import { holdText } from '../../values/text.ts';
import { countUnits, findBytes, isAscii } from '../../values/text-routines.ts';
import { F64, f64 } from '../../wasm/float.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { inlineOrPlain } from '../host-call.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from '../strict.ts';
import { inlineOf } from './inlined.ts';
import { changingCase, digitsOf, type Side, trimmed } from './javascript-editing.ts';

/** A loop asks about one text again and again, and no text changes during a morsel. So the last answer is kept. */
function isAsciiText(kernel: Kernel, text: Text): I32 {
  const { code } = kernel;
  holdText(kernel);
  const [address, length, answer] = kernel.once(isAscii, () =>
    code.inPrologue(() => ['address', 'length', 'answer'].map((name) => code.variable(`ascii.${name}`, i32(-1)))),
  );
  code.when(address.ne(text.address).or(length.ne(text.length)), () => {
    address.set(text.address);
    length.set(text.length);
    answer.set(kernel.call(isAscii, address, length));
  });
  return answer;
}

const utf16Length: NativeEmitter = (kernel, [operand]) => {
  const text = asText(operand);
  const units = kernel.code.variable('units', text.length);
  kernel.code.when(isAsciiText(kernel, text).not(), () =>
    units.set(kernel.call(countUnits, text.address, text.length)),
  );
  return units;
};

/** In ASCII a unit is a byte. Other text is left to the host's own method. */
const onAscii =
  (emit: NativeEmitter): NativeEmitter =>
  (kernel, args, call) =>
    inlineOrPlain(kernel, call, args, isAsciiText(kernel, asText(args[0])), () => emit(kernel, args, call));

/** A method whose arguments are positions: cut to integers, with NaN as 0, and kept from overflowing. */
const byPosition = (compute: (text: Text, positions: I32[]) => Native): NativeEmitter =>
  onAscii(({ code }, [text, ...args]) => {
    const limited = args.map((arg) =>
      asFloat(arg)
        .max(f64(-(2 ** 30)))
        .min(f64(2 ** 30)),
    );
    return compute(
      asText(text),
      limited.map((arg) => code.let('position', arg.truncated().to(32))),
    );
  });

const clamped = (at: I32, { length }: Text): I32 => at.max(0).min(length);
const fromEitherEnd = (at: I32, { length }: Text): I32 => select(at.lt(0), at.add(length), at);
const between = ({ address }: Text, start: I32, end: I32): Text => new Text(address.add(start), end.sub(start).max(0));
const characterAt = (text: Text, at: I32): Text => new Text(text.address.add(clamped(at, text)), at.ltU(text.length));

const codeAt = byPosition((text, [at = i32(0)]) =>
  select(at.ltU(text.length), F64.from(memory.u8(characterAt(text, at).address).value), f64(Number.NaN)),
);

const slice = byPosition((text, [start = i32(0), end = text.length]) =>
  between(text, clamped(fromEitherEnd(start, text), text), clamped(fromEitherEnd(end, text), text)),
);

const substring = byPosition((text, [a = i32(0), b = text.length]) =>
  between(text, clamped(a.min(b), text), clamped(a.max(b), text)),
);

const trim = (...sides: Side[]) => onAscii((kernel, [text]) => trimmed(kernel, asText(text), ' \t\n\v\f\r', sides));

const printNumber: NativeEmitter = (kernel, args, call) => {
  const value = asFloat(args[0]);
  const isSafeInteger = value
    .apply('abs')
    .lt(2 ** 53)
    .and(value.apply('trunc').eq(value));
  return inlineOrPlain(kernel, call, args, isSafeInteger, () =>
    digitsOf(kernel, kernel.code.let('whole', value.truncated())),
  );
};

/** The offset in bytes at which a part first occurs, or -1. */
const offsetOf: NativeEmitter = (kernel, args) => {
  const { code } = kernel;
  const [text, part] = args.map(asText);
  const offset = code.variable('offset', i32(0));
  code.when(part.length, () => {
    const found = kernel.call(findBytes, text.address, text.end, part.address, part.length);
    offset.set(select(found, found.sub(text.address), i32(-1)));
  });
  return offset;
};

/** For a method that does just what a function of SQL does. */
const asInSql = (operation: Operation): NativeEmitter => expected(inlineOf(operation), operation.name);

const ofMethods = (emitters: Record<string, NativeEmitter>) =>
  Object.entries(emitters).map(([name, emit]) => [methodOperation(Reflect.get(String.prototype, name)), emit] as const);

const EMITTERS = new Map<Operation, NativeEmitter>([
  [ADD_STRINGS, asInSql(CONCAT)],
  [UTF16_LENGTH, utf16Length],
  [PRINT_NUMBER, printNumber],
  ...ofMethods({
    at: byPosition((text, [at]) => characterAt(text, fromEitherEnd(at, text))),
    charAt: byPosition((text, [at = i32(0)]) => characterAt(text, at)),
    charCodeAt: codeAt,
    codePointAt: codeAt,
    slice,
    substring,
    toLowerCase: changingCase('A'),
    toUpperCase: changingCase('a'),
    trim: trim('start', 'end'),
    trimEnd: trim('end'),
    trimStart: trim('start'),
  }),
]);

/** These have code only for a search of the whole text. */
const SEARCHES = new Map(
  ofMethods({
    endsWith: asInSql(ENDS_WITH),
    includes: (...given) => asI32(offsetOf(...given)).ge(0),
    indexOf: onAscii((...given) => F64.from(asI32(offsetOf(...given)))),
    startsWith: asInSql(STARTS_WITH),
  }),
);

/** JavaScript's most common operations on strings. */
export const stringMethodEmitter = ({ operation, args }: Call): CallEmitter | undefined =>
  skippingNulls(EMITTERS.get(operation) ?? (args.length === 2 ? SEARCHES.get(operation) : undefined));
