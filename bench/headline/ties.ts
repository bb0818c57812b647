import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { type Answer, type AnswerCell, findDifference } from '../../ssb/answer.ts';

/** The text with blanks for all that is quoted or in parentheses, so that a search finds only the outermost clauses. */
function outermost(sql: string): string {
  const blank = (part: string) => '_'.repeat(part.length);
  let text = sql.replace(/'[^']*'|"[^"]*"/g, blank);
  for (let before = ''; before !== text; ) [before, text] = [text, text.replace(/\([^()]*\)/g, blank)];
  return text;
}

const CLAUSES =
  /^\s*(SELECT\s+(?!\s|DISTINCT\b).*?)(\sFROM\s.*?)(?:\sORDER\s+BY\s(.*?))?(?:\sLIMIT\s+\d+)?(?:\sOFFSET\s+\d+)?\s*$/dis;

/** A query that also gives its sort keys, after its own columns; and the same without ORDER BY and LIMIT. */
function withSortKeys(sql: string): { whole: string; unlimited: string } | undefined {
  const text = outermost(sql);
  const [, select, from, order] = CLAUSES.exec(text)?.indices ?? [];
  if (!select || !from) return undefined;
  const [start, end] = order ?? [0, 0];
  const keys = [...text.slice(start, end).matchAll(/[^,]+/g)].map(({ index, 0: { length } }) =>
    sql.slice(start + index, start + index + length).replace(/(\s(ASC|DESC))?(\s+NULLS\s+\w+)?\s*$/i, ''),
  );
  if (keys.some((key) => /^\s*(\d+|ALL)$/i.test(key))) return undefined;
  const head = [sql.slice(...select), ...keys].join(', ');
  return { whole: head + sql.slice(from[0]), unlimited: head + sql.slice(...from) };
}

/** A condition that holds at least for these values of a column. */
function oneOf(column: string, cells: readonly AnswerCell[]): string {
  if (cells.some((cell) => typeof cell === 'number')) return 'true';
  const texts = cells.flatMap((cell) => (cell === null ? [] : typeof cell === 'object' ? cell.digits : String(cell)));
  return `(${column} IS NULL OR ${column} IN (${['NULL', ...texts.map(quoteText)].join(', ')}))`;
}

/**
 * Checks answers to a query whose ORDER BY leaves ties, so that two right answers may differ. The sort keys at each
 * place are the same in all right answers. So an answer is right if it has as many rows as the oracle's, and if each,
 * with the keys of its place, is a row of its own in the result without LIMIT. Gives a function that names any fault.
 */
export function tieChecker(sql: string, oracle: (query: string) => Promise<Answer>) {
  const queries = withSortKeys(sql);
  if (!queries) return undefined;
  let places: Answer | undefined;
  const accepted: Answer[] = [];
  return async (answer: Answer): Promise<string | undefined> => {
    if (accepted.some((known) => !findDifference(answer, known, true))) return undefined;
    places ??= await oracle(queries.whole);
    if (answer.length !== places.length) return `${answer.length} rows, expected ${places.length}`;
    const names = (answer.at(0) ?? []).map((_, at) => `c${at}`);
    const conditions = names.map((name, at) =>
      oneOf(
        name,
        answer.map((row) => row[at]),
      ),
    );
    const candidates = [
      ...(await oracle(
        `SELECT * FROM (${queries.unlimited}) r(${names.join(', ')}) WHERE ${conditions.join(' AND ')}`,
      )),
    ];
    for (const [at, row] of answer.entries()) {
      const keyed = [[...row, ...places[at].slice(row.length)]];
      const match = candidates.findIndex((candidate) => !findDifference(keyed, [candidate], true));
      if (match < 0) return `no order of ties gives row ${at + 1}: ${findDifference(keyed, [places[at]], true)}`;
      candidates.splice(match, 1);
    }
    accepted.push(answer);
    return undefined;
  };
}
