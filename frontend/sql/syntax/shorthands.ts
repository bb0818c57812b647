import { unitNamed } from '../../../ir/types/time/units.ts';
import { quoteText } from './spelling.ts';
import { beginsAsQuery, isKeyword, nameOf, type Token, tokensOf } from './tokens.ts';

// DuckDB has shorthands that PostgreSQL's grammar rejects. A statement that fails to parse is tried again with each of
// them spelt as something that the grammar takes and the binder knows, so no valid statement changes its meaning.

/** Puts `text` in place of the characters from `start` to before `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Names that carry a shorthand through the parser. They end in a noncharacter, which no one's own names hold. */
export const MARKERS = {
  all: 'ALL\uffff',
  describe: 'DESCRIBE\uffff',
  exclude: 'EXCLUDE\uffff',
  operands: 'OPERANDS\uffff',
  qualify: 'QUALIFY\uffff',
  struct: 'STRUCT\uffff',
  tryCast: 'TRY_CAST\uffff',
};

/** The edits for a shorthand, if it starts at the token `at`. */
type Shorthand = (tokens: readonly Token[], at: number) => readonly Edit[];

const replacing = ({ start, end }: Token, text: string): Edit => ({ start, end, text });
const before = ({ start }: Token, text: string): Edit => ({ start, end: start, text });
const after = ({ end }: Token, text: string): Edit => ({ start: end, end, text });

const isOneOf = (token: Token | undefined, words: string): boolean =>
  words.split(' ').some((word) => isKeyword(token, word));

const AFTER_QUALIFY = 'ORDER LIMIT OFFSET FETCH UNION INTERSECT EXCEPT';
const AFTER_ALL = `) ASC DESC NULLS HAVING WINDOW QUALIFY ${AFTER_QUALIFY}`;

/** The last token of the clause that starts at `at`, which ends with its parentheses or before one of these words. */
function lastOfClause(tokens: readonly Token[], at: number, next: string): Token {
  const { depth } = tokens[at];
  const ends = (token: Token) => token.depth < depth || (token.depth === depth && isOneOf(token, next));
  let last = at;
  while (last + 1 < tokens.length && !ends(tokens[last + 1])) last++;
  return tokens[last];
}

/** `GROUP BY ALL` and `ORDER BY ALL` name a marker. PostgreSQL's own `GROUP BY ALL a, b` stays. */
const byAll: Shorthand = (tokens, at) => {
  const standsAlone = at + 1 === tokens.length || isOneOf(tokens[at + 1], AFTER_ALL);
  return isKeyword(tokens[at - 1], 'BY') && standsAlone ? [replacing(tokens[at], `"${MARKERS.all}"`)] : [];
};

/** `QUALIFY c` becomes one more window, `marker AS (PARTITION BY c)`. */
const qualify: Shorthand = (tokens, at) => {
  const { depth } = tokens[at];
  const clause = tokens.findLast((token, i) => i < at && token.depth === depth && isOneOf(token, 'SELECT FROM WINDOW'));
  if (isKeyword(clause, 'SELECT') || isKeyword(tokens[at - 1], '.')) return [];
  const opening = `${isKeyword(clause, 'WINDOW') ? ',' : 'WINDOW'} "${MARKERS.qualify}" AS (PARTITION BY `;
  return [replacing(tokens[at], opening), after(lastOfClause(tokens, at, AFTER_QUALIFY), ')')];
};

/** `* EXCLUDE (a, b)` becomes two items, `*, marker(a, b)`. */
const exclude: Shorthand = (tokens, at) => {
  const [star, list] = [tokens[at - 1], tokens[at + 1]];
  if (star?.text !== '*' || !list) return [];
  const call = `, "${MARKERS.exclude}"`;
  return list.text === '(' ? [replacing(tokens[at], call)] : [replacing(tokens[at], `${call}(`), after(list, ')')];
};

/** `TRY_CAST(x AS t)` becomes `marker(CAST(x AS t))`. */
const tryCast: Shorthand = (tokens, at) => {
  if (tokens[at + 1]?.text !== '(') return [];
  return [replacing(tokens[at], `"${MARKERS.tryCast}"(CAST`), after(lastOfClause(tokens, at, ')'), ')')];
};

/** `INTERVAL 7 DAY` becomes `INTERVAL '7 DAY'`. */
const bareInterval: Shorthand = (tokens, at) => {
  const [amount, unit] = tokens.slice(at + 1, at + 3);
  const fits = unit && /^\d+$/.test(amount.text) && unitNamed(unit.text);
  return fits ? [{ start: amount.start, end: unit.end, text: `'${amount.text} ${unit.text}'` }] : [];
};

/** A query that starts with FROM selects `*`. */
const fromFirst: Shorthand = (tokens, at) => {
  const startsQuery =
    at === 0 || (isOneOf(tokens[at - 1], '( AS DESCRIBE EXPLAIN ANALYZE') && !isKeyword(tokens[at - 2], 'TRIM'));
  return startsQuery ? [before(tokens[at], 'SELECT * ')] : [];
};

/** `DESCRIBE query` becomes `EXPLAIN (marker) query`, and a table or a file stands for the query of all its columns. */
const describe: Shorthand = (tokens, at) => {
  if (at > 0) return [];
  const isQuery = beginsAsQuery(tokens[1]?.text ?? '');
  return [replacing(tokens[at], `EXPLAIN ("${MARKERS.describe}") ${isQuery ? '' : 'SELECT * FROM '}`)];
};

/** `CREATE OR REPLACE TABLE` loses two words, which the binder finds in the statement's text. */
const orReplace: Shorthand = (tokens, at) =>
  at === 2 && isKeyword(tokens[0], 'CREATE') && tokens.slice(3, 5).some((token) => isKeyword(token, 'TABLE'))
    ? [replacing(tokens[1], ''), replacing(tokens[2], '')]
    : [];

/** The token before the parentheses that hold the one at `at`. */
function calleeOf(tokens: readonly Token[], at: number): Token | undefined {
  let opening = at;
  while (opening > 0 && tokens[opening].depth >= tokens[at].depth) opening--;
  return tokens[opening - 1];
}

const isInFileCall = (tokens: readonly Token[], at: number): boolean =>
  /^(?:read_\w+|parquet_\w+|glob)$/i.test(calleeOf(tokens, at)?.text ?? '');

const isInCopyOptions = (tokens: readonly Token[], at: number): boolean =>
  isKeyword(tokens[0], 'COPY') && /^(?:'|WITH$|STD)/i.test(calleeOf(tokens, at)?.text ?? '');

/** `[a, b]` is an ARRAY in a call that reads files, and a list in parentheses among the options of COPY. */
const list: Shorthand = (tokens, at) => {
  if (isKeyword(tokens[at - 1], 'ARRAY')) return [];
  if (isInFileCall(tokens, at)) return [before(tokens[at], ' ARRAY')];
  const closing = isInCopyOptions(tokens, at) && tokens.slice(at).find(({ text }) => text === ']');
  return closing ? [replacing(tokens[at], '('), replacing(closing, ')')] : [];
};

/** In a call that reads files, `{a: x, 'b': y}` becomes `marker('a', x, 'b', y)`. */
const struct: Shorthand = (tokens, at) => {
  // The options of COPY that take one are all refused, which needs only their names.
  const closing = isInCopyOptions(tokens, at) && tokens.findLast(({ text }) => text === '}');
  if (closing && tokens.findIndex(({ text }) => text === '{') === at)
    return [{ ...replacing(closing, '*'), start: tokens[at].start }];
  if (!isInFileCall(tokens, at)) return [];
  const edits = [replacing(tokens[at], ` "${MARKERS.struct}"(`)];
  for (let i = at + 1; i < tokens.length && tokens[i].text !== '{'; i++) {
    const [previous, token] = [tokens[i - 1], tokens[i]];
    const name = nameOf(previous);
    if (token.text === ':') edits.push(replacing(token, ','), ...(name ? [replacing(previous, quoteText(name))] : []));
    if (token.text !== '}') continue;
    return [...edits, replacing(token, ')'), ...(previous.text === ',' ? [replacing(previous, '')] : [])];
  }
  return [];
};

const SHORTHANDS: ReadonlyMap<string, Shorthand> = new Map([
  ['[', list],
  ['{', struct],
  ['ALL', byAll],
  ['DESCRIBE', describe],
  ['EXCLUDE', exclude],
  ['FROM', fromFirst],
  ['INTERVAL', bareInterval],
  ['QUALIFY', qualify],
  ['REPLACE', orReplace],
  ['TRY_CAST', tryCast],
]);

/** The edits that spell out all the shorthands in a statement. */
export function spellOutShorthands(sql: string): Edit[] {
  const tokens = [...tokensOf(sql)];
  return tokens.flatMap(({ text }, at) => SHORTHANDS.get(text.toUpperCase())?.(tokens, at) ?? []);
}

/** The grammar rejects `FROM 'path'` at the string. If one starts here, where a table may, this makes it a call. */
export function spellOutPath(sql: string, start: number): Edit | undefined {
  const path = /^(?:'[^']*')+/.exec(sql.slice(start))?.[0];
  if (!path || !isOneOf([...tokensOf(sql.slice(0, start))].at(-1), 'FROM JOIN USING DESCRIBE , (')) return undefined;
  return { start, end: start + path.length, text: ` read_file(${path})` };
}
