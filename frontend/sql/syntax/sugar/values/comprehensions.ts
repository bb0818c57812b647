import { endsOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import { Reader } from '../../desugaring/reader.ts';
import type { Rule } from '../../desugaring/rule.ts';
import type { Tree, Trees } from '../../desugaring/token-tree.ts';
import { carryLambda, parametersIn } from './lambdas.ts';

/** `[e FOR x IN list IF c]` filters a list and transforms what is left. A second variable is the position. */
export const comprehension: Rule = {
  keys: '[',
  rewrite(brackets, { trees, at }) {
    const reader = new Reader(brackets.inner);
    const result = reader.until('FOR');
    if (endsOperand(trees, at - 1) || !reader.take('FOR')) return undefined;
    const names = parametersIn(reader.until('IN')) ?? reader.fail('names before IN');
    reader.expect('IN');
    // An IF where an operand is due is the function of that name.
    const source: Tree[] = [];
    do source.push(...[reader.take('IF') ?? []].flat(), ...reader.until('IF'));
    while (reader.next && !endsOperand(source, source.length - 1));
    const test = reader.take('IF') && reader.until('');
    const sql = quote(brackets);
    const call = (name: string, list: Trees, body: Trees) =>
      sql`${name}((${list}), ${carryLambda(brackets, names, body)})`;
    if (!test) return { trees: call('list_transform', source, result) };
    if (names.length === 1) return { trees: call('list_transform', call('list_filter', source, test), result) };
    // Positions are those before the filter, so each element becomes a list of one result or none.
    const kept = sql`CASE WHEN (${test}) THEN ARRAY[(${result})] ELSE ARRAY[] END`;
    return { trees: sql`flatten(${call('list_transform', source, kept)})` };
  },
};
