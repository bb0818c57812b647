import { BACKSLASH, CLOSE_OBJECT, OPEN_OBJECT, QUOTE } from '../../../ir/json/syntax.ts';
import { BRACE_BIT } from '../../values/json-syntax.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import type { Vec } from '../../wasm/vec.ts';

/**
 * 64 bytes of a valid array or object, as masks with a bit for each byte. Nothing is parsed: an exclusive or over all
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
  /** The quotes that start a string, and those that end one. */
  readonly stringStarts: I64;
  readonly stringEnds: I64;
  /** The backslashes that start an escape. */
  readonly escapes: I64;
  /** The bytes of the container that lie outside its strings. */
  readonly structure: I64;
  bytesEqualTo(lanes: Vec): I64;
  /** Visits the address of each of these bytes that lies in no inner container. */
  forEachAtTop(mask: I64, visit: (address: I32) => void): void;
}

const BLOCK_BYTES = 64;

const bitsBelow = (bit: I64): I64 => bit.sub(1);

/** Visits each set bit, from the lowest up. */
function forEachBit(code: Code, mask: I64, visit: (bit: I64) => void): void {
  const left = code.variable('left', mask);
  code.while('each_bit', left.ne(0), () => {
    const bit = code.let('bit', left.and(i64(0).sub(left)));
    left.set(left.xor(bit));
    visit(bit);
  });
}

/** Visits the blocks behind the opening bracket at `start`, and returns the address behind the closing one. */
export function forEachBlock(code: Code, start: I32, end: I32, visit?: (block: JsonBlock) => void): I32 {
  const lanes = (byte: number) => code.lanes(8, [byte]);
  const behind = code.variable('behind', end);
  const depth = code.variable('depth', i64(1));
  // Both carry over from the block before: all ones within a string, and 1 behind the start of an escape.
  const [inString, escaped] = ['inString', 'escaped'].map((name) => code.variable(name, i64(0)));
  code.block('closed', (closed) =>
    code.for('block', start.add(1), end, BLOCK_BYTES, (address) => {
      const remaining = code.let('remaining', end.sub(address));
      const vectors = [0, 16, 32, 48].map((offset) => {
        const at = offset === 0 ? address : select(remaining.gtU(offset), address.add(offset), address);
        return code.let('bytes', memory.vec(8, at).value);
      });
      const maskOf = (test: (bytes: Vec) => Vec): I64 => {
        const [low, high] = [0, 2].map((at) =>
          test(vectors[at])
            .bitmask()
            .or(
              test(vectors[at + 1])
                .bitmask()
                .shl(16),
            ),
        );
        return low.to(64, true).or(high.to(64, true).shl(32));
      };
      const bytesEqualTo = (wanted: Vec) => maskOf((bytes) => bytes.eq(wanted));
      const inDocument = bitsBelow(i64(1).shl(remaining.to(64)));
      const live = code.variable('live', select(remaining.ltU(BLOCK_BYTES), inDocument, i64(-1)));

      const quotes = code.variable('quotes', bytesEqualTo(lanes(QUOTE)));
      const escapes = code.variable('escapes', i64(0));
      const backslashes = vectors.map((bytes) => bytes.eq(lanes(BACKSLASH))).reduce((any, each) => any.or(each));
      code.when(backslashes.bitmask().or(escaped.to(32)), () => {
        escapes.set(bytesEqualTo(lanes(BACKSLASH)).and(live));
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
      const depthAfter = (bytes: I64) => depth.add(opens.and(bytes).popcount()).sub(closes.and(bytes).popcount());
      const forEachAtTop = (mask: I64, visitByte: (address: I32, bit: I64) => void) =>
        forEachBit(code, mask.and(live), (bit) =>
          code.when(depthAfter(bitsBelow(bit)).eq(1), () => visitByte(address.add(bit.trailingZeros().to(32)), bit)),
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
      visit?.({
        address,
        stringStarts: quotes.and(inStrings),
        stringEnds: quotes.and(inStrings.xor(-1)),
        escapes,
        structure,
        bytesEqualTo,
        forEachAtTop,
      });
      closed.jumpIf(isLast);
      depth.set(depthAfter(i64(-1)));
    }),
  );
  return behind;
}
