import { commaSeparated, quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { indexOf, is, split } from '../../desugaring/token-tree.ts';

/**
 * PostgreSQL's grammar has a syntax of its own for these names, and DuckDB has plain functions. Quotes make them
 * names again. The standard's `JSON_OBJECT(key: value)` and `JSON_OBJECT(key VALUE value)` are `json_build_object`.
 */
export const jsonCall: Rule = {
  keys: 'JSON JSON_ARRAY JSON_EXISTS JSON_OBJECT JSON_VALUE',
  lookalike: /\bjson(?:_(?:array|exists|object|value))?\s*\(/i,
  rewrite(name, { trees, at }) {
    if (!is(trees[at + 1], '(')) return undefined;
    const pairs = split(trees[at + 1].inner).map((pair) => ({ pair, middle: indexOf(pair, ': VALUE', 1) }));
    const isPair = ({ pair, middle }: (typeof pairs)[number]) => middle < pair.length - 1 && !is(pair[middle - 1], '.');
    if (name.key !== 'JSON_OBJECT' || pairs.length === 0 || !pairs.every(isPair))
      return { trees: quote(name)`${`"${name.text}"`}` };
    const args = pairs.flatMap(({ pair, middle }) => [pair.slice(0, middle), pair.slice(middle + 1)]);
    return { to: at + 2, trees: quote(name)`json_build_object(${commaSeparated(name, args)})` };
  },
};
