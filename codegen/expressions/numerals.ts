import type { Call } from '../../ir/expressions/expression.ts';
import { FROM_TEXT, TRY_CAST } from '../../ir/functions/typing/casts.ts';
import { isExactNumber, scaleOf } from '../../ir/functions/typing/type-classes.ts';
import { INT64, intersect } from '../../ir/range.ts';
import { boundsOf, type SqlType } from '../../ir/types.ts';
import { asText, type Text } from '../values/native.ts';
import type { BranchLabel, Code } from '../wasm/code.ts';
import { F64, f64 } from '../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { callForRow } from './host-call.ts';
import { type CallEmitter, strict, variableFor } from './strict.ts';

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** So many digits always fit 64 bits. */
const MAX_DIGITS = 18;

/** Casts text such as `-123.45` to a number in place. Any other spelling, and every error, is left to JavaScript. */
export function numeralEmitter({ operation, type, args }: Call): CallEmitter | undefined {
  const readsText = operation === FROM_TEXT || (operation === TRY_CAST && args[0].type.kind === 'varchar');
  const isSupported = type.kind === 'double' || (isExactNumber(type) && scaleOf(type) < MAX_DIGITS);
  if (!readsText || !isSupported) return undefined;
  return (call, scope) =>
    strict(call, scope, false, ([native]) => {
      const { kernel } = scope;
      const { code } = kernel;
      const result = variableFor(call, scope);
      code.block('cast', (done) => {
        code.block('unusual', (decline) => {
          const read = type.kind === 'double' ? readDouble : readExact;
          result.set({ native: read(code, asText(native), decline, type) });
          done.jump();
        });
        result.set(callForRow(kernel, call, [{ native }]));
      });
      return result;
    });
}

/** Visits the digits of a numeral, each with its place after the point or else 0, and tells whether it is negative. */
function forEachDigit(
  code: Code,
  text: Text,
  decline: BranchLabel,
  hasPoint: boolean,
  visit: (digit: I64, place: I32) => void,
) {
  decline.jumpIf(text.length.sub(1).geU(MAX_DIGITS));
  const isNegative = code.let('isNegative', memory.u8(text.address).value.eq(MINUS));
  const [first, end] = [code.let('first', text.address.add(isNegative)), code.let('end', text.end)];
  decline.jumpIf(first.eq(end).or(memory.u8(first).value.eq(POINT)));
  const place = code.variable('place', i32(0));
  code.for('character', first, end, 1, (at) => {
    const digit = code.address('digit', memory.u8(at).value.sub(ZERO));
    code.when(
      digit.leU(9),
      () => {
        visit(digit.to(64), place);
        place.set(place.add(place.ne(0)));
      },
      () => {
        decline.jumpIf(hasPoint ? digit.ne(POINT - ZERO).or(place) : i32(1));
        place.set(i32(1));
      },
    );
  });
  return isNegative;
}

function readExact(code: Code, text: Text, decline: BranchLabel, type: SqlType): I64 {
  const scale = scaleOf(type);
  const digits = code.variable('digits', i64(0));
  const kept = code.variable('decimals', i32(0));
  decline.jumpIf(text.length.gtU(MAX_DIGITS - scale));
  const isNegative = forEachDigit(code, text, decline, type.kind === 'decimal', (digit, place) =>
    code.when(
      place.leU(scale),
      () => {
        digits.set(digits.mul(10).add(digit));
        kept.set(place);
      },
      // The first digit that is dropped rounds halves away from zero.
      () =>
        digits.set(
          digits.add(
            place
              .eq(scale + 1)
              .and(digit.ge(5))
              .to(64),
          ),
        ),
    ),
  );
  code.for('padded', kept, i32(scale), 1, () => digits.set(digits.mul(10)));
  decline.jumpIf(digits.gt(intersect(boundsOf(type), INT64).max));
  return select<I64>(isNegative, i64(0).sub(digits), digits);
}

/** While the digits and the power of ten are both exact, one division gives the correctly rounded double. */
function readDouble(code: Code, text: Text, decline: BranchLabel): F64 {
  const digits = code.variable('digits', i64(0));
  const unit = code.variable('unit', f64(1));
  const isNegative = forEachDigit(code, text, decline, true, (digit, place) => {
    digits.set(digits.mul(10).add(digit));
    code.when(place, () => unit.set(unit.mul(10)));
  });
  decline.jumpIf(digits.gt(2n ** 53n));
  const magnitude = code.let('magnitude', F64.from(digits).div(unit));
  return select(isNegative, magnitude.apply('neg'), magnitude);
}
