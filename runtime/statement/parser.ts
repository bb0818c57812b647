import { type ParsedStatement, parseSql } from '../../frontend/sql/index.ts';
import { invalidArgument, SinterError } from '../../ir/errors.ts';
import { RecentlyUsed } from '../recently-used.ts';

/** A statement, and its share of the time that parsing took. */
export interface Parsed {
  readonly statement: ParsedStatement;
  /** Statements with equal wording are the same statement. */
  readonly wording: string;
  readonly parseMs: number;
}

const parsed = new RecentlyUsed<readonly ParsedStatement[]>(64, 2 ** 16);

/** Parses any number of statements. */
export async function parseScript(sql: string): Promise<Parsed[]> {
  if (typeof sql !== 'string') throw invalidArgument('the SQL must be a string');
  const start = performance.now();
  const statements = parsed.get(sql) ?? parsed.set(sql, await parseSql(sql));
  const parseMs = (performance.now() - start) / statements.length;
  return statements.map((statement) => ({ statement, wording: statement.text.sql, parseMs }));
}

/** Parses exactly one statement. */
export async function parseOne(sql: string): Promise<Parsed> {
  const all = await parseScript(sql);
  if (all.length === 1) return all[0];
  const found = all.length === 0 ? 'none' : `${all.length}; run a script with exec() or script()`;
  throw new SinterError('INVALID_QUERY', `expected one statement, but found ${found}`);
}
