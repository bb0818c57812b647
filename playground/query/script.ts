import { isKeyword, onlyReads, type Token, tokensOf } from '../../frontend/sql/syntax/tokens.ts';

/** One statement of a script, without its semicolon. */
export interface Statement {
  readonly text: string;
  /** Its place in the script. */
  readonly start: number;
  /** Whether it only reads, and so may be run again. */
  readonly isRepeatable: boolean;
  /** The path that it writes, if it is a `COPY … TO`. */
  readonly destination: string | undefined;
}

export function statementsOf(script: string): Statement[] {
  const groups: Token[][] = [[]];
  for (const token of tokensOf(script)) {
    if (token.text === ';') groups.push([]);
    else groups[groups.length - 1].push(token);
  }
  return groups
    .filter(({ length }) => length > 0)
    .map((tokens) => {
      const [{ start }] = tokens;
      const text = script.slice(start, tokens[tokens.length - 1].end);
      return { text, start, isRepeatable: onlyReads(text), destination: destinationOf(tokens) };
    });
}

function destinationOf(tokens: readonly Token[]): string | undefined {
  const [first] = tokens;
  const to = tokens.findIndex((token) => token.depth === first.depth && isKeyword(token, 'TO'));
  if (!isKeyword(first, 'COPY') || to < 0) return undefined;
  const [, quoted, , dollarQuoted] = /^(?:E?'(.*)'|(\$\w*\$)(.*)\2)$/is.exec(tokens.at(to + 1)?.text ?? '') ?? [];
  return quoted?.replaceAll("''", "'") ?? dollarQuoted;
}

/** The token at a fault, or the last one before it if the fault is that the script ends. */
export function tokenAt(script: string, position: number): { from: number; to: number } {
  let found = { from: 0, to: 0 };
  for (const { start, end } of tokensOf(script)) {
    found = { from: start, to: end };
    if (end > position) break;
  }
  return found;
}
