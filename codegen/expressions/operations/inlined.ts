import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import { MAX_TEXT_LENGTH, textTooLong } from '../../../ir/long-text.ts';
import type { Kernel } from '../../kernel.ts';
import type { Caller } from '../../prebuilt/definition.ts';
import { INLINED_FUNCTIONS } from '../../prebuilt/text/inlined.ts';
import { allocateText } from '../../values/text.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from '../strict.ts';

const callerIn = (kernel: Kernel): Caller => ({
  code: kernel.code,
  call: (routine, ...args) => kernel.call(routine, ...args),
  allocate(bytes) {
    kernel.failWhen(bytes.gtU(MAX_TEXT_LENGTH), 'text_too_long', textTooLong);
    return allocateText(kernel, bytes);
  },
});

/** Emits the body of a prebuilt function in place of a call, if it is one of those that are `inlined`. */
export function inlineOf({ prebuilt }: Operation): NativeEmitter | undefined {
  const inlined = INLINED_FUNCTIONS.find((each) => each.prebuilt === prebuilt);
  return inlined && ((kernel, args) => inlined.body(callerIn(kernel), args));
}

export const inlinedEmitter = ({ operation }: Call): CallEmitter | undefined => skippingNulls(inlineOf(operation));
