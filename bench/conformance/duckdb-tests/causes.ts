import type { Outcome } from './script.ts';

/** Errors that differ only in the data that they quote have one cause. */
function causeOf({ verdict, place, detail }: Outcome): string {
  if (verdict === 'other rows') return `other rows in ${place.replace(/:\d+$/, '')}`;
  const general = detail
    .replace(/[;\n].*/s, '')
    .replace(/^(.*function \w+)\(.*\)( does not exist)/, '$1$2')
    .replace(/^(?!SYNTAX|.*(?:function|type) ")(.*?)".*"/, '$1"…"')
    .replace(/'.*'/, "'…'");
  return verdict === 'blocked' ? `in a set-up: ${general}` : general;
}

const oneLine = (sql: string): string => sql.replace(/\s+/g, ' ').slice(0, 400);

/** Lists the failures by cause, the commonest first, with up to `examples` statements for each. */
export function printCauses(failures: readonly Outcome[], examples: number): void {
  const byCause = new Map<string, Outcome[]>();
  for (const failure of failures) byCause.set(causeOf(failure), [...(byCause.get(causeOf(failure)) ?? []), failure]);
  for (const [cause, outcomes] of [...byCause].sort(([, a], [, b]) => b.length - a.length)) {
    const scripts = new Set(outcomes.map(({ place }) => place.split(':')[0]));
    console.log(`${String(outcomes.length).padStart(4)} in ${String(scripts.size).padStart(2)} scripts  ${cause}`);
    const distinct = outcomes.filter(({ sql }, at) => sql !== outcomes[at - 1]?.sql);
    for (const { place, sql, detail } of distinct.slice(0, examples))
      console.log(`       ${place}  ${oneLine(sql)}\n         ${oneLine(detail)}`);
  }
}
