import { unitNamed } from '../../../../../ir/types/time/units.ts';
import { quote } from '../../desugaring/quote.ts';
import type { Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';
import { quoteText } from '../../spelling.ts';

/** The units that PostgreSQL's grammar takes after a quoted amount. It would take any other for an alias. */
const FIELDS = 'YEAR MONTH DAY HOUR MINUTE SECOND';

/** `INTERVAL 7 DAY`, `INTERVAL '2' WEEKS` and `INTERVAL (x) MINUTE`. Only seconds and less keep the fraction of `x`. */
export const interval: Rule = {
  keys: 'INTERVAL',
  lookalike: /INTERVAL\s*(?:'[-+\d.]+'\s*(?!\s|(?:YEAR|MONTH|DAY|HOUR|MINUTE|SECOND)\b)\w|\()/i,
  rewrite(word, { trees, at }) {
    const amount = trees[at + 1];
    const unit = unitNamed(trees[at + 2]?.text ?? '');
    if (!unit) return undefined;
    const [sql, to] = [quote(word), at + 3];
    const number = /^'?([-+\d.]+)'?$/.exec(amount.text)?.[1];
    if (amount.key === "'" && is(trees[at + 2], FIELDS)) return undefined;
    if (number) return { to, trees: sql`INTERVAL ${quoteText(`${number} ${unit.name}`)}` };
    if (!is(amount, '(') && !/^\$\d/.test(amount.key)) return undefined;
    const count = sql`CAST(${amount} AS DOUBLE PRECISION)`;
    const whole = unit.name.endsWith('second') ? count : sql`trunc(${count})`;
    return { to, trees: sql`(${whole} * INTERVAL ${quoteText(`1 ${unit.name}`)})` };
  },
};
