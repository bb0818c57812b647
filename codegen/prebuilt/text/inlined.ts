import { HASHES } from '../../../ir/expressions/primitives/hash.ts';
import { CONCAT, LENGTH, OCTET_LENGTH, SLICE } from '../../../ir/expressions/primitives/text.ts';
import { ENDS_WITH, STARTS_WITH } from '../../../ir/functions/text/slicing.ts';
import { INT32 } from '../../../ir/range.ts';
import { Text } from '../../values/native.ts';
import { compareBytes, copyText, countCharacters, skipCharacters } from '../../values/text-routines.ts';
import { absorbWord, finishHash } from '../../values/word-hash.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { type Caller, implementInline } from '../definition.ts';

const slice = implementInline(SLICE, (caller, [{ address, end }, skip, take]) => {
  const start = skip.constant === 0n ? address : caller.call(skipCharacters, address, end, skip.max(0));
  const takesAll = take.constant === INT32.max;
  return new Text(start, (takesAll ? end : caller.call(skipCharacters, start, end, take.max(0))).sub(start));
});

const concat = implementInline(CONCAT, (caller, [a, b]) => {
  const length = caller.code.let('length', a.length.add(b.length));
  const address = caller.allocate(length);
  caller.call(copyText, caller.call(copyText, address, a.address, a.length), b.address, b.length);
  return new Text(address, length);
});

/** Whether a text holds an affix at a place, which lies inside it if the affix is no longer. */
function hasAffixAt(caller: Caller, place: I32, text: Text, { address, length }: Text): I32 {
  const result = caller.code.variable('has_affix', length.leU(text.length));
  caller.code.when(result, () => result.set(caller.call(compareBytes, place, address, length).not()));
  return result;
}

/** Takes in the length, and then the bytes, whose last word is filled with zeros. */
const hash = implementInline(HASHES.text, ({ code }, [{ address, length }, seed]) => {
  const state = code.variable('hash', absorbWord(code, seed, length));
  code.for('hashed', 0, length, 4, (at) => {
    const surplusBits = code.let('surplus', i32(4).sub(length.sub(at)).max(0).shl(3));
    state.set(absorbWord(code, state, memory.i32(address.add(at)).value.shl(surplusBits).shrU(surplusBits)));
  });
  return finishHash(state);
});

/** Each goes into the set, and also into any pipeline that calls it. */
export const INLINED_FUNCTIONS = [
  implementInline(LENGTH, (caller, [text]) => caller.call(countCharacters, text.address, text.length)),
  implementInline(OCTET_LENGTH, (_, [text]) => text.length),
  implementInline(STARTS_WITH, (caller, [text, part]) => hasAffixAt(caller, text.address, text, part)),
  implementInline(ENDS_WITH, (caller, [text, part]) => hasAffixAt(caller, text.end.sub(part.length), text, part)),
  slice,
  concat,
  hash,
];
