import { APPEND, HEAD, TAIL } from '../../../ir/functions/lists/primitives.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import { skipElements } from '../../values/elements.ts';
import { Text } from '../../values/native.ts';
import { copyText } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';

const head = implement(
  HEAD,
  (site, [{ address, end }]) => new Text(address, site.call(skipElements, address, end, i32(1)).sub(address)),
);

const tail = implement(TAIL, (_, [list, { length }]) => {
  // Even an empty text must start where memory can be read.
  const skipped = select(length.eq(list.length), i32(0), length);
  return new Text(list.address.add(skipped), list.length.sub(length));
});

/** A copy runs on for up to a vector. */
const SLACK = 16;

/** A text that is being collected owns room up to the next power of two, which its length alone therefore tells. */
const capacityFor = (length: I32): I32 =>
  i32(1).shl(
    i32(32).sub(
      length
        .add(SLACK - 1)
        .or(63)
        .leadingZeros(),
    ),
  );

const append = implement(APPEND, (site, [text, piece]) => {
  const { code } = site;
  const length = code.let('length', text.length.add(piece.length));
  site.decline(length.gtU(MAX_BUILT_LENGTH));
  const address = code.variable('address', text.address);
  const capacity = code.let('capacity', capacityFor(length));
  code.when(text.length.not().or(capacity.ne(capacityFor(text.length))), () => {
    const output = site.output();
    output.reserve(capacity);
    output.advance(capacity);
    address.set(output.finish().address);
    site.call(copyText, address, text.address, text.length);
  });
  site.call(copyText, address.add(text.length), piece.address, piece.length);
  return new Text(address, length);
});

export const LOOP_STEPS = [head, tail, append];
