import type { Kernel } from '../kernel.ts';
import { asText, Text } from '../values/native.ts';
import { allocateText, shortenText } from '../values/text.ts';
import { changeAsciiCase, copyText, findBytes } from '../values/text-routines.ts';
import { allOf, type I32, type Int, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { inlineOrPlain } from './host-call.ts';
import type { NativeEmitter } from './strict.ts';

// The making of new text, which SQL's functions and JavaScript's methods share.

/** ASCII is converted here, and other text by the plain implementation. */
export const changingCase =
  (firstLetter: string): NativeEmitter =>
  (kernel, args, call) => {
    const { address, length } = asText(args[0]);
    const copy = allocateText(kernel, length);
    const wasAscii = kernel.call(changeAsciiCase, address, length, copy, i32(firstLetter.charCodeAt(0)));
    return inlineOrPlain(kernel, call, args, wasAscii, () => new Text(copy, length));
  };

export type Side = 'start' | 'end';

/** The text without the `unwanted` ASCII characters at some of its sides. */
export function trimmed({ code }: Kernel, text: Text, unwanted: string, sides: readonly Side[]): Text {
  const [start, end] = [code.variable('start', text.address), code.variable('end', text.end)];
  const isWanted = (byte: I32) => allOf([...unwanted].map((each) => byte.ne(each.charCodeAt(0))));
  for (const side of sides)
    code.block('trimmed', (done) =>
      code.while(`trim_${side}`, start.ltU(end), () => {
        done.jumpIf(isWanted(code.let('byte', memory.u8(side === 'start' ? start : end.sub(1)).value)));
        if (side === 'start') start.set(start.add(1));
        else end.set(end.sub(1));
      }),
    );
  return new Text(start, end.sub(start));
}

/** Visits the range before each occurrence of a separator that is not empty, and returns what is left. */
export function forEachField(kernel: Kernel, text: Text, separator: Text, visit: (field: Text) => void): Text {
  const { code } = kernel;
  const start = code.variable('field', text.address);
  code.loop('each_field', (again) => {
    const found = kernel.call(findBytes, start, text.end, separator.address, separator.length);
    code.when(found, () => {
      visit(new Text(start, found.sub(start)));
      start.set(found.add(separator.length));
      again.jump();
    });
  });
  return new Text(start, text.end.sub(start));
}

/** The longest possible result may be far longer than the real one. Past this, the plain function wastes less. */
const MAX_ROOM_BYTES = 2 ** 20;

/** `(text, from, to)`. It takes room for the longest possible result, and so searches only once. */
export const replace: NativeEmitter = (kernel, args, call) => {
  const { code } = kernel;
  const [text, from, to] = args.map(asText);
  const occurrences = text.length.divU(from.length.max(1)).to(64);
  const most = code.let('most', occurrences.mul(to.length.sub(from.length).max(0).to(64)).add(text.length.to(64)));
  return inlineOrPlain(kernel, call, args, from.length.ne(0).and(most.le(MAX_ROOM_BYTES)), () => {
    const start = allocateText(kernel, code.let('room', most.to(32)));
    const end = code.variable('end', start);
    const append = ({ address, length }: Text) => end.set(kernel.call(copyText, end, address, length));
    append(
      forEachField(kernel, text, from, (field) => {
        append(field);
        append(to);
      }),
    );
    shortenText(kernel, end);
    return new Text(start, end.sub(start));
  });
};

/** Writes the digits from the last to the first. The magnitude is unsigned, so the least integer has one too. */
export function digitsOf(kernel: Kernel, value: Int): Text {
  const { code } = kernel;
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
}
