import type { Kernel } from '../../kernel.ts';
import { asText, Text } from '../../values/native.ts';
import { allocateText } from '../../values/text.ts';
import { changeAsciiCase } from '../../values/text-routines.ts';
import { allOf, type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { inlineOrPlain } from '../host-call.ts';
import type { NativeEmitter } from '../strict.ts';

// The making of new text, for JavaScript's methods.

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

/** Writes the digits from the last to the first. The magnitude is unsigned, so the least integer has one too. */
export function digitsOf(kernel: Kernel, value: I64): Text {
  const { code } = kernel;
  const room = String(-(2n ** 63n)).length;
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
