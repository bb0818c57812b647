import type { Call, Operation } from '../../ir/expressions/expression.ts';
import { CONCAT, LENGTH, SLICE } from '../../ir/expressions/primitives/text.ts';
import { MAX_TEXT_LENGTH, textTooLong } from '../../ir/long-text.ts';
import { INT32 } from '../../ir/range.ts';
import { asI32, asText, Text } from '../values/native.ts';
import { allocateText } from '../values/text.ts';
import { copyText, countCharacters, skipCharacters } from '../values/text-routines.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from './strict.ts';

const length: NativeEmitter = (kernel, [text]) =>
  kernel.call(countCharacters, asText(text).address, asText(text).length);

const slice: NativeEmitter = (kernel, [text, skip, take]) => {
  const { address, end } = asText(text);
  const start = asI32(skip).constant === 0n ? address : kernel.call(skipCharacters, address, end, asI32(skip).max(0));
  const takesAll = asI32(take).constant === INT32.max;
  return new Text(start, (takesAll ? end : kernel.call(skipCharacters, start, end, asI32(take).max(0))).sub(start));
};

const concat: NativeEmitter = (kernel, args) => {
  const [a, b] = args.map(asText);
  const length = kernel.code.let('length', a.length.add(b.length));
  kernel.failWhen(length.geU(MAX_TEXT_LENGTH + 1), 'text_too_long', textTooLong);
  const address = allocateText(kernel, length);
  kernel.call(copyText, kernel.call(copyText, address, a.address, a.length), b.address, b.length);
  return new Text(address, length);
};

const PRIMITIVES = new Map<Operation, NativeEmitter>([
  [LENGTH, length],
  [SLICE, slice],
  [CONCAT, concat],
]);

export const textEmitter = ({ operation }: Call): CallEmitter | undefined => skippingNulls(PRIMITIVES.get(operation));
