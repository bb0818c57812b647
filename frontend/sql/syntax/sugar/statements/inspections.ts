import { Cargo, marker } from '../../desugaring/carriers.ts';
import { QUERY_OPENERS } from '../../desugaring/clauses.ts';
import { endOfOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';

const OPENERS = `( ${QUERY_OPENERS} PIVOT UNPIVOT DESCRIBE SUMMARIZE`;

/** DESCRIBE and SUMMARIZE are queries. They take a query, or a table or a file, which stands for all its columns. */
export const inspection: Rule = {
  keys: 'DESCRIBE DESC SHOW SUMMARIZE',
  rewrite(word, { trees, at, clause, outer }) {
    const subject = trees.slice(at + 1);
    const isQuery = is(subject[0], OPENERS) && subject.length > Number(!subject[0].inner);
    const isRelation = endOfOperand(subject, 0) === subject.length && word.key !== 'SHOW';
    // In other parentheses, the word may be a column that is being defined.
    const mayNameRelation = !outer || clause === 'from' || is(outer.trees[outer.at - 1], 'AS COPY');
    const beginsQuery = at === 0 || (clause === 'head' && is(trees[at - 1], '( AS EXPLAIN ANALYZE'));
    if (!beginsQuery || !(isQuery || (isRelation && mayNameRelation))) return undefined;
    const cargo = new Cargo((parsed) => {
      const body = { query: parsed(quote(word)`${isQuery ? '' : 'SELECT * FROM'} ${subject}`) };
      return word.key === 'SUMMARIZE' ? { Summarize: body } : { Describe: body };
    });
    const name = marker(word, { kind: 'RangeFunction', replace: (item) => cargo.unloadItem({ RangeFunction: item }) });
    return { to: trees.length, trees: quote(word)`SELECT * FROM ${cargo.call(name)}` };
  },
};
