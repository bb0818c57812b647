import type { JoinExpr, Node, SelectStmt } from 'libpg-query';
import type { Parsed } from '../../desugaring/carriers.ts';
import { Cargo, ITEM_BEFORE, marker } from '../../desugaring/carriers.ts';
import { endOfClause, opensClause } from '../../desugaring/clauses.ts';
import { endsOperand, isName } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import { Reader } from '../../desugaring/reader.ts';
import type { Rule } from '../../desugaring/rule.ts';
import type { Trees } from '../../desugaring/token-tree.ts';
import { is } from '../../desugaring/token-tree.ts';
import type { Extension } from '../../extensions.ts';
import { asNode } from '../../extensions.ts';
import { bodyIf } from '../../nodes.ts';

/** Reads `10%`, `10 ROWS (reservoir, 42)`, `bernoulli (10) REPEATABLE (42)` and their like. */
function readSample(reader: Reader, parsed: Parsed): Extension {
  let method = isName(reader.next) ? reader.label() : undefined;
  const first = method ? reader.expect('(') : reader.any('the size of a sample');
  const amount = first.inner ?? [first];
  const hasUnit = is(amount.at(-1), UNITS);
  const unit = hasUnit ? amount.at(-1) : reader.take(UNITS);
  let seed: Trees | undefined;
  if (!method && is(reader.next, '(')) {
    const details = new Reader(reader.expect('(').inner);
    method = details.label();
    if (details.take(',')) seed = details.until('');
    details.finish();
  }
  if (reader.take('REPEATABLE')) seed = reader.expect('(').inner;
  method = method?.toLowerCase();
  // As in PostgreSQL, these two methods take a percentage.
  const isPercent = unit ? unit.key !== 'ROWS' : method === 'bernoulli' || method === 'system';
  const size = parsed(hasUnit ? amount.slice(0, -1) : amount);
  return {
    Sample: { relation: ITEM_BEFORE, method, size, unit: isPercent ? 'percent' : 'rows', seed: seed && parsed(seed) },
  };
}

const UNITS = '% PERCENT ROWS';

/** `item TABLESAMPLE …` samples one item. */
export const tableSample: Rule = {
  keys: 'TABLESAMPLE',
  lookalike: /TABLESAMPLE/i,
  rewrite(word, { trees, at, clause }) {
    if (clause !== 'from' || !endsOperand(trees, at - 1)) return undefined;
    const reader = new Reader(trees, at + 1);
    const cargo = new Cargo((parsed) => readSample(reader, parsed));
    const replace = ({ larg, rarg }: JoinExpr) => {
      const sampleOf = (relation?: Node) => asNode(cargo.unloadItem(rarg, { relation }));
      // A join with no condition has already taken the item in. One in parentheses is an item itself.
      const join = isAfterJoin(trees, at) ? bodyIf('JoinExpr', larg) : undefined;
      return join && !join.quals && !join.usingClause
        ? { JoinExpr: { ...join, rarg: sampleOf(join.rarg) } }
        : sampleOf(larg);
    };
    return { to: reader.at, trees: quote(word)`CROSS JOIN ${cargo.call(marker(word, { kind: 'JoinExpr', replace }))}` };
  },
};

/** Whether the item before `at` is the right side of a CROSS or NATURAL join. */
function isAfterJoin(trees: Trees, at: number): boolean {
  const start = trees.findLastIndex((tree, i) => i < at && is(tree, 'FROM JOIN ,'));
  let first = start - 1;
  while (is(trees[first], 'INNER LEFT RIGHT FULL OUTER')) first--;
  return is(trees[start], 'JOIN') && is(trees[first], 'CROSS NATURAL');
}

/** `USING SAMPLE …` samples all of FROM, before WHERE. It is carried as that clause's last item. */
export const usingSample: Rule = {
  keys: 'USING',
  rewrite(word, { trees, at }) {
    const clause = trees.findLastIndex((tree, i) => i < at && is(tree, 'FROM SELECT') && opensClause(trees, i));
    if (!opensClause(trees, at) || !is(trees[clause], 'FROM')) return undefined;
    const reader = new Reader(trees, at + 2);
    const cargo = new Cargo((parsed) => readSample(reader, parsed));
    const replace = ({ fromClause = [], ...select }: SelectStmt) => {
      const relation = fromClause
        .slice(0, -1)
        .reduce((larg, rarg) => ({ JoinExpr: { jointype: 'JOIN_INNER', larg, rarg } }));
      return { SelectStmt: { ...select, fromClause: [asNode(cargo.unloadItem(fromClause.at(-1), { relation }))] } };
    };
    const from = endOfClause(trees, clause);
    const carrier = cargo.call(marker(word, { kind: 'SelectStmt', replace }));
    return { from, to: reader.at, trees: quote(word)`, ${carrier} ${trees.slice(from, at)}` };
  },
};
