import type { Operation } from '../expressions/expression.ts';
import type { Scalar } from '../scalar.ts';
import type { PrebuiltFunction } from './function.ts';

/** For one, two and three operands: returns the text in its constants, where that follows its length. */
export const PREPARED_TEXTS = [1, 2, 3].map((count): { prebuilt: PrebuiltFunction<'constant'[], 'text'> } => ({
  prebuilt: {
    set: 'text',
    name: `prepared_text_${count}`,
    parameters: new Array(count).fill('constant'),
    result: 'text',
  },
}));

/** An operation that rewrites a pattern or a template. Those are few, so JavaScript does it once for each. */
export function oncePerValue<Operands extends (Scalar | undefined)[]>(
  name: string,
  rewrite: (...operands: Operands) => string,
): Operation {
  const evaluate = (operands: readonly Scalar[]) => rewrite(...(operands as Operands));
  const prepare = (operands: readonly Scalar[]) => {
    const constants = new TextEncoder().encode(`    ${evaluate(operands)} `);
    new DataView(constants.buffer).setUint32(0, constants.length - 5, true);
    return { constants };
  };
  const byCount = PREPARED_TEXTS.map(({ prebuilt }) => ({ ...prebuilt, prepare }));
  return { name, evaluate, prebuiltFor: ({ args }) => byCount[args.length - 1] };
}
