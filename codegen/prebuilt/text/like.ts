import { LIKE } from '../../../ir/expressions/primitives/text.ts';
import { ILIKE } from '../../../ir/functions/patterns/like.ts';
import { MAX_PARSED_LENGTH } from '../../../ir/long-text.ts';
import type { Text } from '../../values/native.ts';
import { compareBytes, findBytes } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { widthAt } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { lowered } from './letter-case.ts';
import { declineIfLong } from './limits.ts';

const [MANY, ONE, ESCAPE] = [...'%_\\'].map((sign) => sign.charCodeAt(0));

/** The first sign of a pattern from some place on, or its end. */
function nextSign(code: Code, from: I32, end: I32): I32 {
  const at = code.variable('sign', from);
  code.block('found', (found) =>
    code.while('each_block', at.ltU(end), () => {
      const bytes = code.let('bytes', memory.vec(8, at).value);
      const signs = [MANY, ONE, ESCAPE].map((sign) => bytes.eq(code.lanes(8, [sign]))).reduce((a, b) => a.or(b));
      const distance = code.let('distance', signs.bitmask().or(0x10000).trailingZeros());
      at.set(at.add(distance));
      found.jumpIf(distance.ltU(16));
    }),
  );
  return code.let('stop', from.add(at.sub(from).min(end.sub(from))));
}

/**
 * The pattern is read as it is matched, so it may differ in each row. Exact text after a `%` is searched for with SIMD.
 * Only the latest `%` is ever retried, which keeps the time within text length × pattern length.
 */
const matchLike = routine('match_like', ['text', 'end', 'pattern', 'stop'], (code, args, module) => {
  const [text, end, pattern, stop] = args;
  const [at, next] = [code.variable('at', text), code.variable('next', pattern)];
  const [retryAt, retryNext] = [code.variable('retryAt', i32(0)), code.variable('retryNext', i32(0))];
  const answerIf = (condition: I32, answer: 0 | 1) => code.when(condition, () => code.return(i32(answer)));
  code.loop('each_part', (again) => {
    code.block('part', (mismatch) => {
      code.when(next.eq(stop), () => {
        answerIf(at.eq(end), 1);
        mismatch.jump();
      });
      const sign = code.let('sign', memory.u8(next).value);
      code.when(sign.eq(MANY), () => {
        next.set(next.add(1));
        answerIf(next.eq(stop), 1);
        retryAt.set(at);
        retryNext.set(next);
        again.jump();
      });
      answerIf(at.eq(end), 0);
      code.when(sign.eq(ONE), () => {
        at.set(at.add(widthAt(at)));
        next.set(next.add(1));
        again.jump();
      });
      const floats = code.let('floats', next.eq(retryNext));
      const exact = code.let('exact', next.add(sign.eq(ESCAPE)));
      next.set(nextSign(code, code.let('second', exact.add(1)), stop));
      const length = code.let('length', next.sub(exact));
      answerIf(end.sub(at).ltU(length), 0);
      const differsAt = (place: I32) => module.call(code, compareBytes, place, exact, length);
      code.when(
        floats,
        () => {
          code.when(next.eq(stop), () => code.return(differsAt(end.sub(length)).not()));
          at.set(module.call(code, findBytes, at, end, exact, length));
          answerIf(at.not(), 0);
          retryAt.set(at);
        },
        () => mismatch.jumpIf(differsAt(at)),
      );
      at.set(at.add(length));
      again.jump();
    });
    answerIf(retryNext.not().or(retryAt.eq(end)), 0);
    retryAt.set(retryAt.add(widthAt(retryAt)));
    at.set(retryAt);
    next.set(retryNext);
    again.jump();
  });
  return i32(0);
});

function matches(site: Site, text: Text, pattern: Text): I32 {
  const { code } = site;
  declineIfLong(site, pattern, MAX_PARSED_LENGTH);
  const kept = code.variable('kept', pattern.length);
  code.block('escapes', (counted) =>
    code.while('each_escape', kept, () => {
      counted.jumpIf(memory.u8(pattern.address.add(kept).sub(1)).value.ne(ESCAPE));
      kept.set(kept.sub(1));
    }),
  );
  site.decline(pattern.length.sub(kept).and(1));
  return site.call(matchLike, text.address, text.end, pattern.address, pattern.end);
}

export const LIKE_FUNCTIONS = [
  implement(LIKE, (site, [text, pattern]) => matches(site, text, pattern)),
  implement(ILIKE, (site, [text, pattern]) => matches(site, lowered(site, text), pattern)),
];
