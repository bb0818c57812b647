import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { messageOf } from '../../cli/failures.ts';
import { Database, type Value } from '../../runtime/index.ts';
import type { Engine } from '../../ssb/answer.ts';
import type { Outcomes } from './check.ts';
import { parseScript, type ScriptRecord } from './sqllogictest-script.ts';

/** Runs a sqllogictest script. */
export async function* checkSqllogictest(path: string, modes: readonly Engine[]): Outcomes {
  const records = [...parseScript(await readFile(path, 'utf8'))];
  for (const mode of modes) {
    const db = await Database.open(undefined, { mode });
    for (const record of records) {
      const fault = await findFault(db, record).catch(messageOf);
      yield fault && `${path}:${record.line}, ${mode}: ${fault}\n${record.sql}\n`;
    }
    await db.close();
  }
}

async function findFault(db: Database, record: ScriptRecord): Promise<string | undefined> {
  if (record.kind === 'statement') {
    const failure = await db.exec(record.sql).then(() => undefined, messageOf);
    if (record.fails) return failure === undefined ? 'it did not fail' : undefined;
    return failure;
  }
  const { sql, types, sort, expected } = record;
  const rows = (await db.query(sql)).rows().map((row) => row.map((value, column) => render(value, types[column])));
  // A line break sorts below every character of a value, so joined rows sort as their values do.
  const texts = sort === 'valuesort' ? rows.flat() : rows.map((row) => row.join('\n'));
  if (sort !== 'nosort') texts.sort();
  const hash = createHash('md5').update(`${texts.join('\n')}\n`);
  const isHashed = /^\d+ values hashing to/.test(expected.at(0) ?? '');
  const actual = isHashed ? `${rows.flat().length} values hashing to ${hash.digest('hex')}` : texts.join('\n');
  return actual === expected.join('\n') ? undefined : `got ${actual.split('\n')}, expected ${expected}`;
}

function render(value: Value, type: string): string {
  if (value === null) return 'NULL';
  if (type === 'I') return String(typeof value === 'bigint' ? value : Math.trunc(Number(value)));
  if (type === 'R') return Number(value).toFixed(3);
  return String(value).replace(/[^ -~]/g, '@') || '(empty)';
}
