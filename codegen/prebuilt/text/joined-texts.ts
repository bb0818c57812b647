import { JOIN_TEXTS, SPLIT_TEXTS, UNITS_IN_FIELD } from '../../../ir/prebuilt/joined-texts.ts';
import { copyText, countUnits, isAscii } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { implement } from '../definition.ts';

function eachField(code: Code, first: I32, end: I32, stride: I32, visit: (field: I32) => void): void {
  const field = code.variable('field', first);
  code.while('each_field', field.ltU(end), () => {
    visit(field);
    field.set(field.add(stride));
  });
}

const splitTexts = implement({ prebuilt: SPLIT_TEXTS }, ({ code }, [text, first, end, stride]) => {
  const at = code.variable('at', text);
  eachField(code, first, end, stride, (field) => {
    const start = code.let('start', at);
    code.loop('each_block', (again) => {
      const zeros = memory.vec(8, at).value.eq(code.lanes(8, [0]));
      const distance = code.let('distance', zeros.bitmask().or(0x10000).trailingZeros());
      at.set(at.add(distance));
      again.jumpIf(distance.eq(16));
    });
    code.store(memory.i32(field), start);
    code.store(memory.i32(field, 4), at.sub(start));
    at.set(at.add(1));
  });
  return at;
});

const joinTexts = implement({ prebuilt: JOIN_TEXTS }, (site, [text, first, end, stride, wantsAscii]) => {
  const { code } = site;
  const at = code.variable('at', text);
  eachField(code, first, end, stride, (field) => {
    const [address, length] = [0, 4].map((offset) => code.let('part', memory.i32(field, offset).value));
    const units = memory.i32(field, UNITS_IN_FIELD);
    code.store(units, i32(-1));
    code.when(site.call(isAscii, address, length).eq(wantsAscii), () => {
      at.set(site.call(copyText, at, address, length));
      code.store(units, length);
      code.when(wantsAscii.not(), () => code.store(units, site.call(countUnits, address, length)));
    });
  });
  return at;
});

export const JOINING_FUNCTIONS = [splitTexts, joinTexts];
