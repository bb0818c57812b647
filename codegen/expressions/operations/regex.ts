import type { Call } from '../../../ir/expressions/expression.ts';
import { REGEX_TESTS } from '../../../ir/functions/patterns/regex-operations.ts';
import { preparationOf } from '../../../ir/prebuilt/function.ts';
import type { RegexProgram } from '../../../ir/regex/program.ts';
import { unlessLacking } from '../coded-text.ts';
import type { CallEmitter } from '../strict.ts';
import { prebuiltEmitter } from './prebuilt.ts';

/** Leaves a text compressed if its codes show that it lacks what every match of a constant pattern contains. */
export function regexEmitter(test: Call): CallEmitter | undefined {
  const { prebuilt } = REGEX_TESTS.find((each) => each === test.operation) ?? {};
  const constants = test.args.slice(1).flatMap((each) => (each.kind === 'literal' ? [each.value] : []));
  const match = prebuilt && constants.length === 2 && prebuiltEmitter(test);
  if (!match) return undefined;
  const { required } = preparationOf(prebuilt, constants, test) as RegexProgram;
  return (call, scope) => unlessLacking(call.args[0], required, scope, (inner) => match(call, inner));
}
