import { BACKSLASH, CLOSE_OBJECT, OPEN_OBJECT, QUOTE } from '../../../ir/json/syntax.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import type { Vec } from '../../wasm/vec.ts';

/**
 * 32 bytes of a valid array or object, as masks with a bit for each byte. Nothing is parsed: an exclusive or over all
 * earlier quotes tells what lies in a string, and counting the brackets outside those gives the depth.
 *
 *     text        "a":{"b}":1},"c":2}
 *     quotes      1.1..1..1....1.1...
 *     inStrings   11...111.....11....
 *     closes      ...........1......1
 *     depth       1111122222221111111
 */
export interface JsonBlock {
  readonly address: I32;
  /** The quotes that start a string. */
  readonly stringStarts: I32;
  /** The backslashes that start an escape. */
  readonly escapes: I32;
  /** The bytes of the container that lie outside its strings. */
  readonly structure: I32;
  bytesEqualTo(lanes: Vec): I32;
  /** Visits the address of each of these bytes that lies in no inner container. */
  forEachAtTop(mask: I32, visit: (address: I32) => void): void;
}

const BLOCK_BYTES = 32;

/** Sets the bit by which a square bracket differs from a brace. */
export const BRACE_BIT = 0x20;

const bitsBelow = (bit: I32): I32 => bit.sub(1);

/** Visits each set bit, from the lowest up. */
function forEachBit(code: Code, mask: I32, visit: (bit: I32) => void): void {
  const left = code.variable('left', mask);
  code.while('each_bit', left, () => {
    const bit = code.let('bit', left.and(i32(0).sub(left)));
    left.set(left.xor(bit));
    visit(bit);
  });
}

/** Visits the blocks behind the opening bracket at `start`, and returns the address behind the closing one. */
export function forEachBlock(code: Code, start: I32, end: I32, visit?: (block: JsonBlock) => void): I32 {
  const lanes = (byte: number) => code.lanes(8, [byte]);
  const behind = code.variable('behind', end);
  const depth = code.variable('depth', i32(1));
  // Both carry over from the block before: all ones within a string, and 1 behind the start of an escape.
  const [inString, escaped] = ['inString', 'escaped'].map((name) => code.variable(name, i32(0)));
  code.block('closed', (closed) =>
    code.for('block', start.add(1), end, BLOCK_BYTES, (address) => {
      const remaining = code.let('remaining', end.sub(address));
      const halves = [address, select(remaining.gtU(16), address.add(16), address)].map((at) =>
        code.let('bytes', memory.vec(8, at).value),
      );
      const maskOf = (test: (bytes: Vec) => Vec) => test(halves[0]).bitmask().or(test(halves[1]).bitmask().shl(16));
      const bytesEqualTo = (wanted: Vec) => maskOf((bytes) => bytes.eq(wanted));
      const live = code.variable('live', select(remaining.ltU(BLOCK_BYTES), bitsBelow(i32(1).shl(remaining)), i32(-1)));

      const quotes = code.variable('quotes', bytesEqualTo(lanes(QUOTE)));
      const escapes = code.variable('escapes', bytesEqualTo(lanes(BACKSLASH)).and(live));
      code.when(escapes.or(escaped), () => {
        forEachBit(code, escapes, (bit) =>
          code.when(escaped.and(bit).not(), () => escaped.set(escaped.or(bit.shl(1)))),
        );
        quotes.set(quotes.and(escaped.xor(-1)));
        escapes.set(escapes.and(escaped.xor(-1)));
        escaped.set(escapes.shrU(BLOCK_BYTES - 1));
      });
      const inStrings = code.variable('inStrings', quotes);
      for (let by = 1; by < BLOCK_BYTES; by *= 2) inStrings.set(inStrings.xor(inStrings.shl(by)));
      inStrings.set(inStrings.xor(inString));
      inString.set(inStrings.shr(BLOCK_BYTES - 1));

      const structure = live.and(inStrings.xor(-1));
      const [opens, closes] = [OPEN_OBJECT, CLOSE_OBJECT].map((brace) =>
        code.let('brackets', maskOf((bytes) => bytes.or(lanes(BRACE_BIT)).eq(lanes(brace))).and(structure)),
      );
      const depthAfter = (bytes: I32) => depth.add(opens.and(bytes).popcount()).sub(closes.and(bytes).popcount());
      const forEachAtTop = (mask: I32, visitByte: (address: I32, bit: I32) => void) =>
        forEachBit(code, mask.and(live), (bit) =>
          code.when(depthAfter(bitsBelow(bit)).eq(1), () => visitByte(address.add(bit.trailingZeros()), bit)),
        );
      const isLast = code.variable('isLast', i32(0));
      code.when(closes.popcount().ge(depth), () =>
        code.block('found', (found) =>
          forEachAtTop(closes, (at, bit) => {
            behind.set(at.add(1));
            live.set(bitsBelow(bit));
            isLast.set(i32(1));
            found.jump();
          }),
        ),
      );
      visit?.({ address, stringStarts: quotes.and(inStrings), escapes, structure, bytesEqualTo, forEachAtTop });
      closed.jumpIf(isLast);
      depth.set(depthAfter(i32(-1)));
    }),
  );
  return behind;
}
