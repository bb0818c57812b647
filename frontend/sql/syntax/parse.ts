import type { Node } from 'libpg-query';
import type { ErrorCode } from '../../../ir/errors.ts';
import { expected, SinterError } from '../../../ir/errors.ts';
import { maskUrls } from '../../../ir/urls.ts';
import { checkLimit, withinStack } from '../limits.ts';
import { desugar } from './desugaring/desugar.ts';
import { type Rule, SugarError } from './desugaring/rule.ts';
import { flatten, nest, type Piece } from './desugaring/token-tree.ts';
import { bodyOf, present } from './nodes.ts';
import { ParameterNumbers } from './parameter-numbers.ts';
import { ParserInput } from './parser-input.ts';
import { RULES } from './rules.ts';
import { SourceText } from './source-text.ts';
import { tokensOf } from './tokens.ts';

/** One statement's syntax tree. It does not depend on the catalog, so it can be bound many times. */
export interface ParsedStatement {
  readonly tree: Node;
  readonly text: SourceText;
  readonly parameterCount: number;
  /** The folded names of `$name` parameters, in the order of their numbers. */
  readonly parameterNames: readonly string[];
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

/**
 * Parses one statement, which begins at `offset` in the user's script. Text from the catalog has no offset.
 *
 *     tokens → token trees → desugared trees → text → PostgreSQL's parse tree → lifted tree
 *
 * A statement is desugared only if PostgreSQL's grammar rejects it, so no rule can change the meaning of a valid one,
 * and most never become trees. The exceptions are the rules for lookalikes.
 */
export function parseStatement(sql: string, offset?: number): ParsedStatement {
  const parameters = new ParameterNumbers(sql);
  const lookalikes = RULES.filter(({ lookalike }) => lookalike?.test(sql));
  const attempt = (rules: readonly Rule[]) => withinStack(() => tryParsing(sql, parameters.tokens(), rules));
  let outcome = attempt(lookalikes);
  if ('message' in outcome) outcome = attempt(RULES);
  if ('message' in outcome) {
    const message = maskUrls(outcome.message) + adviceAt(sql, outcome.index);
    throw new SinterError(outcome.code ?? 'SYNTAX_ERROR', message, { position: (offset ?? 0) + outcome.index });
  }
  const text = new SourceText(sql, outcome.input, offset);
  return { tree: outcome.tree, text, parameterCount: parameters.count, parameterNames: parameters.names };
}

export const EXPRESSION_PREFIX = 'SELECT ';

/** Parses an expression that the catalog keeps as text. */
export function parseExpression(sql: string): { node: Node; text: SourceText } {
  const { tree, text } = parseStatement(EXPRESSION_PREFIX + sql);
  return { node: present(bodyOf('ResTarget', present(bodyOf('SelectStmt', tree).targetList)[0]).val), text };
}

/** The grammar is stricter about COMPRESSION than about anything else in a column's definition. */
function adviceAt(sql: string, index: number): string {
  if (/^compression\b/i.test(sql.slice(index))) return "; COMPRESSION comes right after a column's type, or after SET";
  const isQuotedFormat = sql[index] === "'" && /\bcompression\s*$/i.test(sql.slice(Math.max(0, index - 64), index));
  return isQuotedFormat ? '; the name of a format takes double quotes' : '';
}

/** The syntax tree, or else a complaint and its place in the statement as it was written. */
type Outcome = { tree: Node; input: ParserInput } | { code?: ErrorCode; message: string; index: number };

function tryParsing(sql: string, tokens: Iterable<Piece>, rules: readonly Rule[]): Outcome {
  if (rules.length === 0) return askParser(new ParserInput(sql, tokens));
  const trees = nest(tokens);
  try {
    desugar(trees, rules);
  } catch (error) {
    if (error instanceof SugarError)
      return { code: error.code, message: error.message, index: error.tree?.start ?? sql.length };
    throw error;
  }
  return askParser(new ParserInput(sql, flatten(trees)));
}

function askParser(input: ParserInput): Outcome {
  const parser = expected(library, 'SQL parser');
  let tree: Node;
  try {
    tree = withinStack(() => expected(parser.parseSync(input.text).stmts?.[0].stmt, 'statement'));
  } catch (error) {
    if (error instanceof SinterError) throw error;
    if (!parser.hasSqlDetails(error)) {
      throw new SinterError('LIMIT_EXCEEDED', 'the statement is too large to parse', { cause: error });
    }
    return input.complaint(error.message, error.sqlDetails?.cursorPosition ?? 0);
  }
  input.restore(tree);
  return { tree, input };
}
