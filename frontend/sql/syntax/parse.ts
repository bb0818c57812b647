import type { Node } from 'libpg-query';
import { expected, SinterError } from '../../../ir/errors.ts';
import { checkLimit, withinStack } from '../limits.ts';
import { ParserInput } from './parser-input.ts';
import { SourceText } from './source-text.ts';
import { type Token, tokensOf } from './tokens.ts';

/** One statement's syntax tree. It does not depend on the catalog, so it can be bound many times. */
export interface ParsedStatement {
  readonly tree: Node;
  readonly text: SourceText;
  readonly parameterCount: number;
}

let library: typeof import('libpg-query') | undefined;

/** Parses a script. The parser is loaded on first use. */
export async function parseSql(sql: string): Promise<ParsedStatement[]> {
  const position = sql.indexOf('\0');
  if (position >= 0) throw new SinterError('SYNTAX_ERROR', 'SQL text cannot hold the character U+0000', { position });
  library ??= await import('libpg-query');
  // This also replaces an instance whose stack has overflowed.
  await library.loadModule();
  return Array.from(statementsIn(sql), ({ start, end }) => parseStatement(sql.slice(start, end), start));
}

function* statementsIn(sql: string): Generator<{ start: number; end: number }> {
  let start: number | undefined;
  let end = 0;
  for (const token of tokensOf(sql)) {
    if (token.text === ';') {
      if (start !== undefined) yield { start, end };
      start = undefined;
    } else {
      start ??= token.start;
      end = token.end;
      checkLimit('characters in a statement', end - start);
    }
  }
  if (start !== undefined) yield { start, end };
}

/** Parses one statement, which begins at `offset` in the user's script. Text from the catalog has no offset. */
export function parseStatement(sql: string, offset?: number, paths: readonly Token[] = []): ParsedStatement {
  const parser = expected(library, 'SQL parser');
  const input = new ParserInput(sql, paths);
  try {
    return withinStack(() => {
      const tree = expected(parser.parseSync(input.text).stmts?.[0].stmt, 'statement');
      input.restoreNames(tree);
      return { tree, text: new SourceText(sql, input, offset), parameterCount: input.parameterCount };
    });
  } catch (error) {
    if (error instanceof SinterError) throw error;
    if (!parser.hasSqlDetails(error)) {
      throw new SinterError('LIMIT_EXCEEDED', 'the statement is too large to parse', { cause: error });
    }
    const index = input.indexOfCursor(error.sqlDetails?.cursorPosition ?? 0);
    const path = pathAt(sql, index);
    if (path && !paths.some(({ start }) => start === index)) {
      checkLimit('tables in a FROM clause', paths.length + 1);
      return parseStatement(sql, offset, [...paths, path]);
    }
    const position = (offset ?? 0) + index;
    throw new SinterError('SYNTAX_ERROR', error.message, { position });
  }
}

/** The grammar has no `FROM 'path'`, and rejects it at the string. This is that string, if one stands where a table may. */
function pathAt(sql: string, start: number): Token | undefined {
  const text = /^(?:'[^']*')+/.exec(sql.slice(start))?.[0];
  const before = text ? [...tokensOf(sql.slice(0, start))].at(-1) : undefined;
  if (!text || !before || !/^(?:FROM|JOIN|USING|[,(])$/i.test(before.text)) return undefined;
  return { text, start, end: start + text.length, depth: before.depth };
}
