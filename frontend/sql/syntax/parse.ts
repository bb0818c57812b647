import type { Node } from 'libpg-query';
import { expected, SinterError } from '../../../ir/errors.ts';
import { maskUrls } from '../../../ir/urls.ts';
import { checkLimit, withinStack } from '../limits.ts';
import { groupLongUnions } from './long-unions.ts';
import { refuseLookalikes } from './lookalikes.ts';
import { ParserInput } from './parser-input.ts';
import { type Edit, spellOutPath, spellOutShorthands } from './shorthands.ts';
import { SourceText } from './source-text.ts';
import { tokensOf } from './tokens.ts';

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
  return Array.from(statementsIn(sql), ({ start, end }) => {
    const statement = sql.slice(start, end);
    refuseLookalikes(statement, start);
    return parseStatement(statement, start);
  });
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
export function parseStatement(sql: string, offset?: number): ParsedStatement {
  const paths: Edit[] = [];
  const groups = groupLongUnions(sql);
  let shorthands: Edit[] | undefined;
  for (;;) {
    const input = new ParserInput(sql, [...(shorthands ?? []), ...paths, ...groups]);
    const outcome = tryParsing(input);
    if ('tree' in outcome) {
      return { tree: outcome.tree, text: new SourceText(sql, input, offset), parameterCount: input.parameterCount };
    }
    const path = spellOutPath(sql, outcome.index);
    if (path && !paths.some(({ start }) => start === path.start)) {
      checkLimit('paths without read_file() in a statement', paths.push(path));
      continue;
    }
    const isFirstTry = shorthands === undefined;
    shorthands ??= spellOutShorthands(sql);
    if (!isFirstTry || shorthands.length === 0) {
      const message = maskUrls(outcome.message) + adviceAt(sql, outcome.index);
      throw new SinterError('SYNTAX_ERROR', message, { position: (offset ?? 0) + outcome.index });
    }
  }
}

/** The grammar is stricter about COMPRESSION than about anything else in a column's definition. */
function adviceAt(sql: string, index: number): string {
  if (/^compression\b/i.test(sql.slice(index))) return "; COMPRESSION comes right after a column's type, or after SET";
  const isQuotedFormat = sql[index] === "'" && /\bcompression\s*$/i.test(sql.slice(Math.max(0, index - 64), index));
  return isQuotedFormat ? '; the name of a format takes double quotes' : '';
}

/** The syntax tree, or else the parser's complaint and its place in the statement as it was written. */
function tryParsing(input: ParserInput): { tree: Node } | { message: string; index: number } {
  const parser = expected(library, 'SQL parser');
  try {
    return withinStack(() => {
      const tree = expected(parser.parseSync(input.text).stmts?.[0].stmt, 'statement');
      input.restoreNames(tree);
      return { tree };
    });
  } catch (error) {
    if (error instanceof SinterError) throw error;
    if (!parser.hasSqlDetails(error)) {
      throw new SinterError('LIMIT_EXCEEDED', 'the statement is too large to parse', { cause: error });
    }
    return { message: error.message, index: input.indexOfCursor(error.sqlDetails?.cursorPosition ?? 0) };
  }
}
