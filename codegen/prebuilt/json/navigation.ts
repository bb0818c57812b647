import { BACKSLASH, CLOSE_OBJECT, COLON, COMMA, OPEN_OBJECT, QUOTE, SPACE } from '../../../ir/json/syntax.ts';
import { BRACE_BIT } from '../../values/json-syntax.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import type { Site } from '../site.ts';
import { forEachBlock } from './blocks.ts';

// Moving through valid JSON. On any other text these still stay before `end`, and finish.

/** A search gives an address or one of these. */
export const [ABSENT, UNDECIDED] = [0, 1];

/** Moves past white space, and gives the byte that follows, or 0 at the end. */
export function peek(code: Code, at: Variable<I32>, end: I32): I32 {
  const byte = code.variable('byte', i32(0));
  code.block('peeked', (peeked) => {
    code.while('each_space', at.ltU(end), () => {
      byte.set(memory.u8(at).value);
      peeked.jumpIf(byte.gtU(SPACE));
      at.set(at.add(1));
    });
    byte.set(i32(0));
  });
  return byte;
}

/** The address behind the closing quote of the string in which `from` lies. It must not lie within an escape. */
export const behindString = routine('behind_string', ['from', 'end'], (code, [from, end]) => {
  const at = code.variable('at', from);
  code.while('each_vector', at.ltU(end), () => {
    const bytes = code.let('bytes', memory.vec(8, at).value);
    const [quotes, escapes] = [QUOTE, BACKSLASH].map((byte) => bytes.eq(code.lanes(8, [byte])));
    const stops = code.let('stops', quotes.or(escapes).bitmask());
    code.when(
      stops,
      () => {
        at.set(at.add(stops.trailingZeros()));
        code.when(at.ltU(end).and(memory.u8(at).value.eq(QUOTE)), () => code.return(at.add(1)));
        at.set(at.add(2));
      },
      () => at.set(at.add(16)),
    );
  });
  return end;
});

/** The address behind the value that starts at `start`. */
export const behindValue = routine('behind_value', ['start', 'end'], (code, [start, end], module) => {
  code.when(start.geU(end), () => code.return(start));
  const first = code.let('first', memory.u8(start).value);
  code.when(first.eq(QUOTE), () => code.return(module.call(code, behindString, start.add(1), end)));
  code.when(first.or(BRACE_BIT).eq(OPEN_OBJECT), () => code.return(forEachBlock(code, start, end)));
  code.for('at', start.add(1), end, 1, (at) => {
    const byte = code.let('byte', memory.u8(at).value);
    code.when(byte.leU(SPACE).or(byte.eq(COMMA)).or(byte.or(BRACE_BIT).eq(CLOSE_OBJECT)), () => code.return(at));
  });
  return end;
});

/**
 * The address behind the colon of an object's member. Only strings with the key's length and first byte are looked
 * at. A key with an escape might be the wanted one in another spelling, and leaves the search undecided.
 */
export const findMember = routine(
  'find_member',
  ['start', 'end', 'key', 'length', 'takesLast'],
  (code, [start, end, key, length, takesLast], module) => {
    const found = code.variable('found', i32(ABSENT));
    const initial = code.variable('initial', i32(QUOTE));
    code.when(length, () => initial.set(memory.u8(key).value));
    const initials = code.let('initials', Vec.splat(8, initial));
    const next = code.variable('next', start);
    const cleared = code.variable('cleared', start);
    forEachBlock(code, start, end, (block) => {
      block.forEachAtTop(block.escapes, (backslash) =>
        code.when(backslash.geU(cleared), () => {
          cleared.set(module.call(code, behindString, backslash, end));
          code.when(peek(code, cleared, end).eq(COLON), () => code.return(i32(UNDECIDED)));
        }),
      );
      // Of the bytes that lie in the next block, nothing is known.
      const before = (mask: I64, distance: I64) => mask.xor(-1).shrU(distance).xor(-1);
      const isShort = length.ltU(63);
      const closed = select(isShort, before(block.stringEnds, length.add(1).to(64)), i64(-1));
      block.forEachAtTop(block.stringStarts.and(closed).and(before(block.bytesEqualTo(initials), i64(1))), (quote) =>
        code.block('compared', (differs) => {
          const text = code.address('text', quote.add(1));
          differs.jumpIf(end.sub(text).leU(length));
          differs.jumpIf(memory.u8(text.add(length)).value.ne(QUOTE));
          code.for('compared', 0, length, 1, (at) => {
            const byte = code.let('byte', memory.u8(text.add(at)).value);
            differs.jumpIf(
              byte
                .ne(memory.u8(key.add(at)).value)
                .or(byte.eq(QUOTE))
                .or(byte.eq(BACKSLASH)),
            );
          });
          next.set(text.add(length).add(1));
          differs.jumpIf(peek(code, next, end).ne(COLON));
          code.when(takesLast.not(), () => code.return(next.add(1)));
          found.set(next.add(1));
        }),
      );
    });
    return found;
  },
);

function forEachComma(code: Code, start: I32, end: I32, visit: (comma: I32) => void): void {
  const commas = code.lanes(8, [COMMA]);
  forEachBlock(code, start, end, (block) => block.forEachAtTop(block.bytesEqualTo(commas).and(block.structure), visit));
}

const isEmpty = (code: Code, start: I32, end: I32): I32 =>
  peek(code, code.variable('inside', start.add(1)), end)
    .or(BRACE_BIT)
    .eq(CLOSE_OBJECT);

/** The number of elements in the array that starts at `start`. */
export const countElements = routine('count_elements', ['start', 'end'], (code, [start, end]) => {
  const count = code.variable('count', isEmpty(code, start, end).not());
  forEachComma(code, start, end, () => count.set(count.add(1)));
  return count;
});

/** The address behind the bracket or comma that precedes an array's element. The last has the index -1. */
export const findElement = routine('find_element', ['start', 'end', 'index'], (code, [start, end, index], module) => {
  const left = code.variable('left', index);
  code.when(index.lt(0), () => left.set(index.add(module.call(code, countElements, start, end))));
  code.when(left.lt(0).or(isEmpty(code, start, end)), () => code.return(i32(ABSENT)));
  code.when(left.not(), () => code.return(start.add(1)));
  forEachComma(code, start, end, (comma) => {
    left.set(left.sub(1));
    code.when(left.not(), () => code.return(comma.add(1)));
  });
  return i32(ABSENT);
});

/** Visits the start and the end of each element of an array, or of each key and each value of an object. */
export function forEachToken(site: Site, start: I32, end: I32, visit: (from: I32, to: I32, isKey: I32) => void): void {
  const { code } = site;
  const at = code.variable('at', start.add(1));
  code.when(isEmpty(code, start, end).not(), () =>
    code.loop('each_token', (again) => {
      peek(code, at, end);
      const from = code.address('from', at);
      const to = site.call(behindValue, from, end);
      at.set(to);
      const separator = peek(code, at, end);
      visit(from, to, separator.eq(COLON));
      at.set(at.add(1));
      again.jumpIf(separator.eq(COLON).or(separator.eq(COMMA)));
    }),
  );
}
