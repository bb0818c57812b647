import { readFile } from 'node:fs/promises';
import { messageOf } from '../../cli/failures.ts';
import { Database, SinterError } from '../../runtime/index.ts';
import { type AnswerCell, answerOf, type Engine, findDifference } from '../../ssb/answer.ts';
import type { Outcomes } from './check.ts';

/** A query with its rows, or with none if it must fail. Numbers that JSON would round are written as text. */
interface Case {
  readonly kind: string;
  readonly setup: string;
  readonly query: string;
  readonly rows?: readonly (readonly (string | number | boolean | null)[])[];
}

/** Runs a JSON file of cases. */
export async function* checkCases(path: string, modes: readonly Engine[]): Outcomes {
  const cases: Case[] = JSON.parse(await readFile(path, 'utf8'));
  for (const testCase of cases) {
    for (const mode of modes) {
      const db = await Database.open(undefined, { mode });
      const fault = await findFault(db, testCase).catch(messageOf);
      await db.close();
      yield fault && `${testCase.kind}, ${mode}: ${fault}`;
    }
  }
}

async function findFault(db: Database, { setup, query, rows }: Case): Promise<string | undefined> {
  await db.exec(setup);
  try {
    const answer = answerOf(await db.query(query, [], { exact: true }));
    if (!rows) return 'it did not fail';
    return findDifference(
      answer.map((row) => row.map(asText)),
      rows.map((row) => row.map(asText)),
      true,
    );
  } catch (error) {
    if (!rows && error instanceof SinterError && !['INTERNAL', 'UNSUPPORTED'].includes(error.code)) return undefined;
    throw error;
  }
}

function asText(cell: AnswerCell): AnswerCell {
  if (typeof cell === 'number') return String(cell);
  return cell !== null && typeof cell === 'object' ? cell.digits : cell;
}
