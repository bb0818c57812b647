import { type ParsedStatement, parseSql } from '../../../frontend/sql/index.ts';
import { invalidArgument, SinterError } from '../../../ir/errors.ts';
import { RecentlyUsed } from '../../recently-used.ts';

/** A statement, and its share of the time that parsing took. */
export interface Parsed {
  readonly statement: ParsedStatement;
  /** Statements with equal keys are the same statement. */
  readonly cacheKey: string;
  readonly parseMs: number;
}

/** Enough for the statements that an application repeats. A syntax tree takes many times the memory of its text. */
const MAX_CACHED_SCRIPTS = 256;
const MAX_CACHED_CHARACTERS = 2 ** 18;

/** Parses SQL, and remembers recent scripts. */
export class Parser {
  readonly #known = new RecentlyUsed<readonly ParsedStatement[]>(MAX_CACHED_SCRIPTS, MAX_CACHED_CHARACTERS);

  /** Parses any number of statements. */
  async script(sql: string): Promise<Parsed[]> {
    if (typeof sql !== 'string') throw invalidArgument('the SQL must be a string');
    const start = performance.now();
    const statements = this.#known.get(sql) ?? this.#known.set(sql, await parseSql(sql));
    const parseMs = (performance.now() - start) / statements.length;
    return statements.map((statement) => ({ statement, cacheKey: statement.text.sql, parseMs }));
  }

  /** Parses exactly one statement. */
  async statement(sql: string): Promise<Parsed> {
    const all = await this.script(sql);
    if (all.length === 1) return all[0];
    const found = all.length === 0 ? 'none' : `${all.length}; run a script with exec() or script()`;
    throw new SinterError('INVALID_QUERY', `expected one statement, but found ${found}`);
  }
}
