// The parser's own scanner takes longer than parsing does, and fails on control characters in strings. This one only
// has to tell names and punctuation from the insides of strings and comments.

export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** How many tokens come before it. */
  readonly ordinal: number;
  /** How many brackets of any kind have been opened and not closed. A bracket itself counts as outside. */
  readonly depth: number;
}

const TOKEN = new RegExp(
  [
    /--[^\n\r]*|\/\*/,
    /[eE]'(?:[^'\\]+|\\.|'')*'?|'[^']*(?:''[^']*)*'?/,
    /(\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$).*?(?:\1|$)/,
    /"(?:[^"]+|"")*"?|[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*/,
    /\$\w+|(?:\d\w*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][-+]?\d+)?/,
    /::|:=|[-=]>>?|==|\*\*|\/\/(?!\*)|\S/,
  ]
    .map((part) => part.source)
    .join('|'),
  'gs',
);

const COMMENT_BRACKET = /\/\*|\*\//g;

/** Block comments nest. */
function endOfComment(sql: string, start: number): number | undefined {
  COMMENT_BRACKET.lastIndex = start;
  let open = 0;
  do {
    const bracket = COMMENT_BRACKET.exec(sql);
    if (!bracket) return undefined;
    open += bracket[0] === '/*' ? 1 : -1;
  } while (open > 0);
  return COMMENT_BRACKET.lastIndex;
}

/** The tokens from an index onward, without comments. */
export function* tokensOf(sql: string, from = 0): Generator<Token> {
  for (let end = from, depth = 0, ordinal = 0; ; ) {
    TOKEN.lastIndex = end;
    const match = TOKEN.exec(sql);
    if (!match) return;
    const { 0: text, index: start } = match;
    const commentEnd = text === '/*' ? endOfComment(sql, start) : undefined;
    end = commentEnd ?? (text === '/*' ? sql.length : start + text.length);
    if (text === ')' || text === ']' || text === '}') depth--;
    if (commentEnd === undefined && !text.startsWith('--')) yield { text, start, end, ordinal: ordinal++, depth };
    if (text === '(' || text === '[' || text === '{') depth++;
  }
}

/** The name that a token spells, if it is a word or is in double quotes. */
export function nameOf({ text }: Pick<Token, 'text'>): string | undefined {
  if (text[0] === '"')
    return text.length > 1 && text.endsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : undefined;
  return /^[A-Za-z_\x80-\uffff](?!')/.test(text) ? text : undefined;
}

export const isKeyword = (token: Pick<Token, 'text'> | undefined, word: string): boolean =>
  token?.text.toUpperCase() === word;

/** Whether a statement begins as a query does. One that begins with WITH may still turn out to write. */
export function beginsAsQuery(sql: string): boolean {
  const [first] = tokensOf(sql);
  return /^(?:\(|SELECT|WITH|VALUES|TABLE|FROM|PIVOT|UNPIVOT|SUMMARIZE)$/i.test(first?.text ?? '');
}

/** Whether a text calls `nextval` or `setval`. */
export function movesSequence(sql: string): boolean {
  const tokens = /(?:next|set)val/i.test(sql) ? [...tokensOf(sql)] : [];
  return tokens.some((token, at) => tokens[at + 1]?.text === '(' && /^(?:next|set)val$/i.test(nameOf(token) ?? ''));
}

/** Whether a statement is a query that changes nothing, not in its `WITH` clause and not by moving a sequence. */
export function onlyReads(sql: string): boolean {
  const tokens = [...tokensOf(sql)];
  const writes = (token: Token, at: number): boolean => {
    const [before, after] = [tokens[at - 1]?.text, tokens.at(at + 1)];
    if (!after) return false;
    const startsStatement = (before === '(' || before === ')') && nameOf(after) !== undefined;
    return startsStatement && /^(?:INSERT|UPDATE|DELETE|MERGE)$/i.test(token.text);
  };
  return beginsAsQuery(sql) && !tokens.some(writes) && !movesSequence(sql);
}
