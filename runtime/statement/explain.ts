import { printProgram } from '../../ir/pipelines/print.ts';
import type { Operator, Pipeline, PipelineSource } from '../../ir/pipelines/program.ts';
import type { Query } from '../../ir/plans/plan.ts';
import { printPlan } from '../../ir/plans/print.ts';
import type { ExplainFormat } from '../../ir/statement.ts';
import type { StatementContext } from './context.ts';

/** A query as text, at one of its stages. */
export async function explain(query: Query, format: ExplainFormat, context: StatementContext): Promise<string> {
  switch (format) {
    case 'plan':
      return withNotes(printPlan(await context.optimise(query)), context);
    case 'ir':
      return withNotes(printProgram(await context.lower(query)), context);
    case 'wat':
      return (await context.compiler()).wat(await context.lower(query));
  }
}

const withNotes = (text: string, { notes }: StatementContext): string =>
  notes.size === 0 ? text : [text.trimEnd(), ...notes].join('\n');

const countRows = (count: number): string => `${count} ${count === 1 ? 'row' : 'rows'}`;

const duration = (milliseconds: number): string => `${milliseconds.toFixed(2)} ms`;

/** Runs a query, and prints its pipelines with their times and the rows that left each part. */
export const analyse = async (query: Query, context: StatementContext): Promise<string> =>
  withNotes(await profiled(query, context), context);

async function profiled(query: Query, context: StatementContext): Promise<string> {
  const program = await context.lower(query);
  const rows = await context.profiled(program);
  const notes = new Map<Pipeline | PipelineSource | Operator, string>();
  for (const [pipeline, { milliseconds, sourceRows, operatorRows, storeBytes }] of context.profile ?? []) {
    const stored = storeBytes === undefined ? '' : `, ${storeBytes} bytes stored`;
    notes.set(pipeline, duration(milliseconds) + stored).set(pipeline.source, countRows(sourceRows));
    for (const [operator, count] of operatorRows) notes.set(operator, countRows(count));
  }
  const { mode, planMs, compileMs, executeMs } = context.stats;
  const times = `planning ${duration(planMs)}, compiling ${duration(compileMs)}, executing ${duration(executeMs)}`;
  return `${printProgram(program, (part) => notes.get(part)).trimEnd()}\n${countRows(rows.count)}, ${mode}: ${times}`;
}
