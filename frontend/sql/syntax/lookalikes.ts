import { SinterError } from '../../../ir/errors.ts';
import { unitNamed } from '../../../ir/types/time/units.ts';
import { isKeyword, type Token, tokensOf } from './tokens.ts';

// PostgreSQL's grammar takes an unknown word for an alias. To it `a ANTI JOIN b` is an inner join of a table that is
// called "anti", and `INTERVAL '2' WEEK` is two seconds in a column called "week". Nobody means either.

const JOINS: Readonly<Record<string, string>> = {
  SEMI: 'use EXISTS',
  ANTI: 'use NOT EXISTS',
  ASOF: 'use a LATERAL subquery with ORDER BY and LIMIT 1',
};

/** The units that the grammar does take after the quoted amount of an interval. */
const INTERVAL_FIELDS = /^(?:YEAR|MONTH|DAY|HOUR|MINUTE|SECOND)$/i;

/** Why a word between two others is refused, if it is. */
function complaint(before: Token, word: Token, after: Token): string | undefined {
  if (isKeyword(after, 'JOIN') || isKeyword(after, 'LEFT')) {
    const advice = JOINS[word.text.toUpperCase()];
    const isName = ['AS', 'FROM', 'JOIN', '.', ',', '='].some((text) => isKeyword(before, text));
    return advice && !isName ? `${word.text.toUpperCase()} JOIN is not supported; ${advice}` : undefined;
  }
  const amount = isKeyword(before, 'INTERVAL') && /^'([-+\d.]+)'$/.exec(word.text)?.[1];
  if (!amount || !unitNamed(after.text) || INTERVAL_FIELDS.test(after.text)) return undefined;
  return `${after.text} after an interval is not supported; write INTERVAL '${amount} ${after.text}'`;
}

/** Refuses the constructs of other dialects that would parse, but as something else. */
export function refuseLookalikes(sql: string, offset: number): void {
  if (!/SEMI|ANTI|ASOF|INTERVAL/i.test(sql)) return;
  let before: Token | undefined;
  let word: Token | undefined;
  for (const after of tokensOf(sql)) {
    const message = before && word && complaint(before, word, after);
    if (word && message) throw new SinterError('UNSUPPORTED', message, { position: offset + word.start });
    [before, word] = [word, after];
  }
}
