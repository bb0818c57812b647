import type { Call, Operation } from '../../ir/expressions/expression.ts';
import { ENDS_WITH, OCTET_LENGTH, STARTS_WITH } from '../../ir/functions/scalar/text-slicing.ts';
import { hasAffixAt } from '../values/affixes.ts';
import { asText } from '../values/native.ts';
import { countCharacters, findBytes } from '../values/text-routines.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from './strict.ts';
import type { Side } from './text-editing.ts';

export const position: NativeEmitter = (kernel, args) => {
  const { code } = kernel;
  const [text, part] = args.map(asText);
  const result = code.variable('position', part.length.not());
  code.when(part.length, () => {
    const found = kernel.call(findBytes, text.address, text.end, part.address, part.length);
    code.when(found, () => result.set(kernel.call(countCharacters, text.address, found.sub(text.address)).add(1)));
  });
  return result;
};

export const hasAffix =
  (side: Side): NativeEmitter =>
  (kernel, [text, part]) =>
    hasAffixAt(kernel, side, asText(text), asText(part));

const EMITTERS = new Map<Operation, NativeEmitter>([
  [OCTET_LENGTH, (_, [text]) => asText(text).length],
  [STARTS_WITH, hasAffix('start')],
  [ENDS_WITH, hasAffix('end')],
]);

/** Functions that take fewer instructions than a call of a prebuilt one would. */
export const textFunctionEmitter = ({ operation }: Call): CallEmitter | undefined =>
  skippingNulls(EMITTERS.get(operation));
