import type { Call } from '../../../ir/expressions/expression.ts';
import { exactPartsOf, isSoundPattern, LIKE } from '../../../ir/expressions/primitives/text.ts';
import { CONTAINS } from '../../../ir/functions/text/slicing.ts';
import { unlessLacking } from '../coded-text.ts';
import type { CallEmitter } from '../strict.ts';
import { prebuiltEmitter } from './prebuilt.ts';

/** The constant texts that a search cannot succeed without. */
function needlesOf({ operation, args: [, sought] }: Call): string[] | undefined {
  if (sought?.kind !== 'literal') return undefined;
  if (operation === LIKE && isSoundPattern(sought.value)) return exactPartsOf(sought.value);
  return operation === CONTAINS && typeof sought.value === 'string' ? [sought.value] : undefined;
}

/** Makes a search only in the texts whose codes leave it a chance. */
export function likeEmitter(search: Call): CallEmitter | undefined {
  const needles = needlesOf(search);
  const match = needles && prebuiltEmitter(search);
  return match && ((call, scope) => unlessLacking(call.args[0], needles, scope, (inner) => match(call, inner)));
}
