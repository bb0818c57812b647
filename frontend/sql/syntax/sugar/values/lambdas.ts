import { carryExpression } from '../../desugaring/carriers.ts';
import { isName } from '../../desugaring/operands.ts';
import type { Rule, Splice } from '../../desugaring/rule.ts';
import { calleeOf } from '../../desugaring/rule.ts';
import type { Tree, Trees } from '../../desugaring/token-tree.ts';
import { indexOf, is, labelOf, split } from '../../desugaring/token-tree.ts';
import { present } from '../../nodes.ts';

const TAKES_LAMBDA = /^(?:(?:LIST_|ARRAY_)?(?:TRANSFORM|APPLY|FILTER|REDUCE)|COLUMNS)$/;

/** The names in `a, b` or `(a, b)`. */
export function parametersIn(trees: Trees): string[] | undefined {
  const items = split(trees.length === 1 && is(trees[0], '(') ? trees[0].inner : trees);
  const areNames = items.length > 0 && items.every((item) => item.length === 1 && isName(item[0]));
  return areNames ? items.map(([name]) => present(labelOf(name))) : undefined;
}

export const carryLambda = (origin: Tree, parameters: readonly string[], body: Trees): Tree[] =>
  carryExpression(origin, (parsed) => ({ Lambda: { parameters, body: parsed(body) } }));

/** A lambda's body is the rest of its argument. */
function lambdaAt(trees: Trees, from: number, parameters: readonly string[], body: number): Splice {
  const to = indexOf(trees, ',', body);
  return { from, to, trees: carryLambda(trees[from], parameters, trees.slice(body, to)) };
}

/** `x -> body` is a lambda in an argument that can be one. Anywhere else the arrow reads from JSON. */
export const arrowLambda: Rule = {
  keys: '->',
  lookalike: /->/,
  rewrite(_, site) {
    const { trees, at } = site;
    const callee = calleeOf(site)?.key ?? '';
    const beginsArgument = callee === 'COLUMNS' ? at === 1 : is(trees[at - 2], ',');
    const parameters = beginsArgument && TAKES_LAMBDA.test(callee) && parametersIn([trees[at - 1]]);
    return parameters ? lambdaAt(trees, at - 1, parameters, at + 1) : undefined;
  },
};

/** `lambda x, i: body`. */
export const keywordLambda: Rule = {
  keys: 'LAMBDA',
  rewrite(_, { trees, at }) {
    const colon = indexOf(trees, ':', at);
    const parameters = colon < trees.length && parametersIn(trees.slice(at + 1, colon));
    return parameters ? lambdaAt(trees, at, parameters, colon + 1) : undefined;
  },
};
