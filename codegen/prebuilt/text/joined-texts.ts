import { JOIN_TEXTS, SPLIT_TEXTS } from '../../../ir/prebuilt/joined-texts.ts';
import { copyText } from '../../values/text-routines.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { implement } from '../definition.ts';

/** Visits each field with the place of its part, which `visit` moves to the part's end. Returns the end of the whole. */
function eachPart(
  code: Code,
  [text, first, end, stride]: readonly I32[],
  visit: (field: I32, at: Variable<I32>) => void,
): I32 {
  const [field, at] = [code.variable('field', first), code.variable('at', text)];
  code.while('each_field', field.ltU(end), () => {
    visit(field, at);
    at.set(at.add(1));
    field.set(field.add(stride));
  });
  return at;
}

const splitTexts = implement(SPLIT_TEXTS, ({ code }, args) =>
  eachPart(code, args, (field, at) => {
    const start = code.let('start', at);
    code.loop('each_block', (again) => {
      const zeros = memory.vec(8, at).value.eq(code.lanes(8, [0]));
      const distance = code.let('distance', zeros.bitmask().or(0x10000).trailingZeros());
      at.set(at.add(distance));
      again.jumpIf(distance.eq(16));
    });
    code.store(memory.i32(field), start);
    code.store(memory.i32(field, 4), at.sub(start));
  }),
);

const joinTexts = implement(JOIN_TEXTS, (site, args) =>
  eachPart(site.code, args, (field, at) => {
    at.set(site.call(copyText, at, memory.i32(field).value, memory.i32(field, 4).value));
    site.code.store(memory.u8(at), i32(0));
  }),
);

export const JOINING_FUNCTIONS = [splitTexts, joinTexts];
