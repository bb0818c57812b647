import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import { FIELD_LIST, PRESENCE_LIST, ZIP_FIELDS } from '../../../ir/expressions/primitives/nested.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import type { Kernel } from '../../kernel.ts';
import { byteAt, elementEnd, skipElements } from '../../values/elements.ts';
import { asI32, asText, Text } from '../../values/native.ts';
import { allocateText, shortenText } from '../../values/text.ts';
import { copyText } from '../../values/text-routines.ts';
import type { Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from '../strict.ts';

// Between a list of structs and the lists of its parts. Elements are only copied, so no type matters.

interface ListWriter {
  byte(value: number): void;
  /** Copies the element that starts here, and returns its end. */
  element(start: I32): I32;
}

/** A list of at most `room` bytes with an element for each of another's. `visit` makes it, unless that one is NULL. */
function mapped(
  kernel: Kernel,
  list: Text,
  room: I32,
  visit: (out: ListWriter, at: I32) => void,
  onNull = () => {},
): Text {
  const { code } = kernel;
  const start = allocateText(kernel, code.let('room', room));
  const [to, at, end] = [code.variable('to', start), code.variable('at', list.address), code.let('end', list.end)];
  const out: ListWriter = {
    byte(value) {
      code.store(memory.u8(to), i32(value));
      to.set(to.add(1));
    },
    element(from) {
      const next = kernel.call(elementEnd, from);
      to.set(kernel.call(copyText, to, from, next.sub(from)));
      return next;
    },
  };
  code.while('each_struct', at.ltU(end), () => {
    const putNull = () => {
      out.byte(HEADER.null);
      onNull();
    };
    code.when(byteAt(at).eq(HEADER.null), putNull, () => visit(out, at));
    at.set(kernel.call(elementEnd, at));
  });
  shortenText(kernel, to);
  return new Text(start, code.let('length', to.sub(start)));
}

const presenceList: NativeEmitter = (kernel, [list]) =>
  mapped(kernel, asText(list), asText(list).length, (out) => {
    out.byte(HEADER.zero + 1);
    out.byte(1);
  });

const fieldList: NativeEmitter = (kernel, [list, position]) =>
  mapped(kernel, asText(list), asText(list).length, (out, at) =>
    out.element(kernel.call(skipElements, at.add(1), asText(list).end, asI32(position))),
  );

/** A struct's header and close take as much as the TRUE that stands for it. */
const zipFields: NativeEmitter = (kernel, args) => {
  const [presence, ...fields] = args.map(asText);
  const room = kernel.code.variable('room', presence.length);
  for (const { length } of fields) room.set(room.add(length));
  const cursors: Variable<I32>[] = fields.map(({ address }) => kernel.code.variable('cursor', address));
  const putStruct = (out: ListWriter) => {
    out.byte(HEADER.nested);
    for (const cursor of cursors) cursor.set(out.element(cursor));
    out.byte(HEADER.close);
  };
  return mapped(kernel, presence, room, putStruct, () => {
    for (const cursor of cursors) cursor.set(cursor.add(1));
  });
};

const EMITTERS = new Map<Operation, NativeEmitter>([
  [PRESENCE_LIST, presenceList],
  [FIELD_LIST, fieldList],
  [ZIP_FIELDS, zipFields],
]);

export const structListEmitter = ({ operation }: Call): CallEmitter | undefined =>
  skippingNulls(EMITTERS.get(operation));
