import { printProgram } from '../../ir/pipelines/print.ts';
import type { Operator, Pipeline, Source } from '../../ir/pipelines/program.ts';
import type { Query } from '../../ir/plans/plan.ts';
import { printPlan } from '../../ir/plans/print.ts';
import type { ExplainFormat } from '../../ir/statement.ts';
import type { StatementRun } from './context.ts';

/** A query as text, at one of its stages. */
export async function explain(query: Query, format: ExplainFormat, run: StatementRun): Promise<string> {
  switch (format) {
    case 'plan':
      return withNotes(printPlan(await run.optimise(query)), run);
    case 'ir':
      return withNotes(printProgram(await run.lower(query)), run);
    case 'wat':
      return (await run.compiler()).wat(await run.lower(query));
  }
}

const withNotes = (text: string, { notes }: StatementRun): string =>
  notes.size === 0 ? text : [text.trimEnd(), ...notes].join('\n');

const countRows = (count: number): string => `${count} ${count === 1 ? 'row' : 'rows'}`;

const duration = (milliseconds: number): string => `${milliseconds.toFixed(2)} ms`;

/** Runs a query, and prints its pipelines with their times and the rows that left each part. */
export const analyse = async (query: Query, run: StatementRun): Promise<string> =>
  withNotes(await profiled(query, run), run);

async function profiled(query: Query, run: StatementRun): Promise<string> {
  const program = await run.lower(query);
  const rows = await run.profiled(program);
  const notes = new Map<Pipeline | Source | Operator, string>();
  for (const [pipeline, { milliseconds, sourceRows, operatorRows, storeBytes }] of run.profile ?? []) {
    const stored = storeBytes === undefined ? '' : `, ${storeBytes} bytes stored`;
    notes.set(pipeline, duration(milliseconds) + stored).set(pipeline.source, countRows(sourceRows));
    for (const [operator, count] of operatorRows) notes.set(operator, countRows(count));
  }
  const { mode, planMs, compileMs, executeMs } = run.stats;
  const times = `planning ${duration(planMs)}, compiling ${duration(compileMs)}, executing ${duration(executeMs)}`;
  return `${printProgram(program, (part) => notes.get(part)).trimEnd()}\n${countRows(rows.count)}, ${mode}: ${times}`;
}
