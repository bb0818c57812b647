import { SinterError } from '../../ir/errors.ts';
import { printProgram } from '../../ir/pipelines/print.ts';
import type { Operator, Pipeline, PipelineSource, Program } from '../../ir/pipelines/program.ts';
import type { Query } from '../../ir/plans/plan.ts';
import { printPlan } from '../../ir/plans/print.ts';
import { type ExplainFormat, queryOf, type Statement, storesRows } from '../../ir/statement.ts';
import type { StatementContext } from './context.ts';
import { EncodingQuery } from './encoding-query.ts';

/** A statement's query as text, at one of its stages. */
export async function explain(statement: Statement, format: ExplainFormat, context: StatementContext): Promise<string> {
  switch (format) {
    case 'plan':
      return withNotes(printPlan(await context.optimise(explained(statement))), context);
    case 'ir':
      return withNotes(printProgram(await programOf(statement, context)), context);
    case 'wat':
      return (await context.compiler()).wat(await programOf(statement, context));
  }
}

export async function moduleOf(statement: Statement, context: StatementContext): Promise<Uint8Array> {
  const program = await programOf(statement, context);
  return (await context.compiler()).wasm(program);
}

function explained(statement: Statement): Query {
  const query = queryOf(statement);
  if (query) return query;
  throw new SinterError('INVALID_QUERY', 'the statement has no query to explain');
}

/** The program that compiled code would run. */
async function programOf(statement: Statement, context: StatementContext): Promise<Program> {
  const optimised = await context.optimise(explained(statement));
  return context.lowerOptimised(
    storesRows(statement) && context.mayEncode ? new EncodingQuery(optimised).query : optimised,
  );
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
