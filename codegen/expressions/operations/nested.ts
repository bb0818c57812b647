import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import {
  COUNT_ELEMENTS,
  ELEMENT,
  FIND_ELEMENT,
  FIND_KEY,
  PACK,
  RETYPE,
  SLICE_ELEMENTS,
} from '../../../ir/expressions/primitives/nested.ts';
import type { FormatElement } from '../../../ir/format.ts';
import { MAX_TEXT_LENGTH, textTooLong } from '../../../ir/long-text.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import { isNested, type SqlType } from '../../../ir/types.ts';
import type { Kernel } from '../../kernel.ts';
import {
  byteAt,
  countElements,
  digitCount,
  doubleOfKey,
  elementEnd,
  escapedLength,
  firstControl,
  keyOfDouble,
  MAX_INTEGER_BYTES,
  readEscaped,
  readInteger,
  readShort,
  readWide,
  SHORT_DIGITS,
  skipElements,
  writeEscaped,
  writeInteger,
} from '../../values/elements.ts';
import { asI32, asText, convert, type Native, pinValue, type SqlValue, Text, zeroIfNull } from '../../values/native.ts';
import { allocateText, shortenText } from '../../values/text.ts';
import { compareBytes, copyText } from '../../values/text-routines.ts';
import { SqlVariable } from '../../values/variable.ts';
import { Wide } from '../../values/wide.ts';
import type { Variable } from '../../wasm/code.ts';
import { F64 } from '../../wasm/float.ts';
import { type I32, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { type CallEmitter, exprElement, type NativeEmitter, skippingNulls, strict } from '../strict.ts';

/** Reads the element at a cursor, which is not NULL, and moves the cursor past it. Text without escapes stays in place. */
function takeDatum(kernel: Kernel, type: SqlType, element: FormatElement, cursor: Variable<I32>): Native {
  const { code } = kernel;
  const start = code.variable<I32>('element', cursor);
  if (element !== 'text') {
    const digits = code.let('digits', digitCount(byteAt(start)));
    cursor.set(start.add(1).add(digits));
    if (element === 'i128') return readWide(code, start);
    const integer = code.variable('integer', readShort(code, start, digits).to(64));
    code.when(digits.gtU(SHORT_DIGITS), () => integer.set(kernel.call(readInteger, start)));
    return element === 'f64' ? doubleOfKey(code.let('key', integer)) : convert(integer, element);
  }
  if (isNested(type)) {
    cursor.set(kernel.call(elementEnd, start));
    return new Text(start.add(1), cursor.sub(start).sub(2));
  }
  const [address, end] = [code.variable('text', start.add(1)), code.variable('end', firstControl(code, start.add(1)))];
  cursor.set(end.add(1));
  code.when(byteAt(end), () => {
    cursor.set(kernel.call(elementEnd, start));
    address.set(allocateText(kernel, code.let('room', cursor.sub(start))));
    end.set(kernel.call(readEscaped, address, start.add(1)));
  });
  return new Text(address, end.sub(address));
}

/** The element at a cursor, which moves past it. It is NULL once the cursor has reached the end, if one is given. */
export function takeElement(
  kernel: Kernel,
  type: SqlType,
  element: FormatElement,
  cursor: Variable<I32>,
  end: I32 | undefined,
): SqlValue {
  const { code } = kernel;
  const value = new SqlVariable(code, 'element', element, true);
  value.isNull?.set(i32(1));
  code.when(end ? cursor.ltU(end) : i32(1), () =>
    code.when(
      byteAt(cursor).eq(HEADER.null),
      () => cursor.set(cursor.add(1)),
      () => value.set({ native: takeDatum(kernel, type, element, cursor) }),
    ),
  );
  return value;
}

const element: CallEmitter = (call, scope) =>
  strict(call, scope, false, ([packed, position]) => {
    const { kernel } = scope;
    const [{ address }, end] = [asText(packed), kernel.code.let('end', asText(packed).end)];
    const skipped = kernel.call(skipElements, address, end, asI32(position));
    const cursor = kernel.code.variable('cursor', select(asI32(position).lt(0), end, skipped));
    return takeElement(kernel, call.type, exprElement(call), cursor, end);
  });

/** The most bytes that a value takes as an element. For text it is exact. */
function roomFor(kernel: Kernel, type: SqlType, { native, isNull }: SqlValue): I32 {
  if (!(native instanceof Text)) return i32(MAX_INTEGER_BYTES);
  const length = zeroIfNull(native.length, isNull);
  return kernel.code.let('room', (isNested(type) ? length : kernel.call(escapedLength, native.address, length)).add(2));
}

function putDatum(kernel: Kernel, type: SqlType, native: Native, room: I32, at: Variable<I32>): void {
  const { code } = kernel;
  if (!(native instanceof Text)) {
    const integer = native instanceof F64 ? keyOfDouble(code, native) : native instanceof Wide ? native : native.to(64);
    at.set(writeInteger(code, at, integer));
    return;
  }
  const { address, length } = native;
  code.store(memory.u8(at), i32(isNested(type) ? HEADER.nested : HEADER.text));
  code.when(
    room.sub(2).eq(length),
    () => at.set(kernel.call(copyText, at.add(1), address, length)),
    () => at.set(kernel.call(writeEscaped, at.add(1), address, length)),
  );
  code.store(memory.u8(at), i32(HEADER.close));
  at.set(at.add(1));
}

const pack: CallEmitter = ({ args }, scope) => {
  const { kernel } = scope;
  const { code } = kernel;
  const values = args.map((arg) => pinValue(code, 'operand', scope.value(arg)));
  const rooms = values.map((value, i) => roomFor(kernel, args[i].type, value));
  const total = code.variable('total', i64(0));
  for (const room of rooms) total.set(total.add(room.to(64, true)));
  kernel.failWhen(total.gt(MAX_TEXT_LENGTH), 'text_too_long', textTooLong);
  const start = allocateText(kernel, code.let('room', total.to(32)));
  const at = code.variable('at', start);
  for (const [i, { native, isNull = i32(0) }] of values.entries()) {
    const putNull = () => {
      code.store(memory.u8(at), i32(HEADER.null));
      at.set(at.add(1));
    };
    code.when(isNull, putNull, () => putDatum(kernel, args[i].type, native, rooms[i], at));
  }
  shortenText(kernel, at);
  return { native: new Text(start, code.let('length', at.sub(start))) };
};

const slice: NativeEmitter = (kernel, [packed, skip, take]) => {
  const { address, end } = asText(packed);
  const start = kernel.call(skipElements, address, end, asI32(skip));
  return new Text(start, kernel.call(skipElements, start, end, asI32(take)).sub(start));
};

const finding =
  (lead: number): CallEmitter =>
  (call, scope) =>
    strict(call, scope, false, ([packed, one]) => {
      const { kernel } = scope;
      const { code } = kernel;
      const [wanted, end] = [asText(one), code.let('end', asText(packed).end)];
      const [at, position] = [code.variable('at', asText(packed).address), code.variable('position', i32(0))];
      code.block('search', (found) =>
        code.while('each_element', at.ltU(end), () => {
          const next = kernel.call(elementEnd, at);
          code.when(next.sub(at).geU(wanted.length.add(lead)), () =>
            found.jumpIf(kernel.call(compareBytes, at.add(lead), wanted.address, wanted.length).not()),
          );
          at.set(next);
          position.set(position.add(1));
        }),
      );
      return { native: position, isNull: code.let('isMissing', at.geU(end)) };
    });

const EMITTERS = new Map<Operation, CallEmitter | undefined>([
  [PACK, pack],
  [ELEMENT, element],
  [
    COUNT_ELEMENTS,
    skippingNulls((kernel, [packed]) => kernel.call(countElements, asText(packed).address, asText(packed).end)),
  ],
  [SLICE_ELEMENTS, skippingNulls(slice)],
  [FIND_ELEMENT, finding(0)],
  [FIND_KEY, finding(1)],
  [RETYPE, ({ args }, scope) => scope.value(args[0])],
]);

export const nestedEmitter = ({ operation }: Call): CallEmitter | undefined => EMITTERS.get(operation);
