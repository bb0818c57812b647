/** One record of a sqllogictest script. */
export type ScriptRecord = { readonly line: number; readonly sql: string } & (
  | { readonly kind: 'statement'; readonly fails: boolean }
  | {
      readonly kind: 'query';
      /** A letter for each column: I for integer, R for real, T for text. */
      readonly types: string;
      readonly sort: string;
      /** A line for each value, or one line with their count and hash. */
      readonly expected: readonly string[];
    }
);

/** Scripts mark records for some engines only. Sinter takes those for the engine whose meaning it follows. */
const DIALECT = 'postgresql';

/** The records of a script that apply to Sinter. */
export function* parseScript(text: string): Iterable<ScriptRecord> {
  for (const { line, lines } of paragraphsOf(text)) {
    const start = lines.findIndex((each) => !/^(skipif|onlyif) /.test(each));
    const applies = lines.slice(0, start).every((condition) => {
      const [word, dialect] = condition.split(' ');
      return (word === 'onlyif') === (dialect === DIALECT);
    });
    if (!applies) continue;

    const [kind, argument, sort = 'nosort'] = lines[start].split(' ');
    const end = lines.includes('----') ? lines.indexOf('----') : lines.length;
    const sql = lines.slice(start + 1, end).join('\n');
    if (kind === 'halt') return;
    if (kind === 'statement') yield { kind, line, sql, fails: argument === 'error' };
    else if (kind === 'query') yield { kind, line, sql, types: argument, sort, expected: lines.slice(end + 1) };
    else if (kind !== 'hash-threshold') throw new Error(`line ${line}: unknown record "${kind}"`);
  }
}

function* paragraphsOf(text: string): Iterable<{ line: number; lines: string[] }> {
  let lines: string[] = [];
  for (const [index, line] of [...text.split(/\r?\n/), ''].entries()) {
    if (line === '' && lines.length > 0) {
      yield { line: index + 1 - lines.length, lines };
      lines = [];
    } else if (line !== '' && !line.startsWith('#')) lines.push(line);
  }
}
