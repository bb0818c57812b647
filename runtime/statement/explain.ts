import { SinterError } from '../../ir/errors.ts';
import { printProgram } from '../../ir/pipelines/print.ts';
import {
  type Operator,
  type Pipeline,
  type PipelineSource,
  type Program,
  pipelinesOf,
} from '../../ir/pipelines/program.ts';
import type { Query } from '../../ir/plans/plan.ts';
import { printPlan } from '../../ir/plans/print.ts';
import { type ExplainFormat, queryOf, type Statement, storesRows } from '../../ir/statement.ts';
import type { StatementContext } from './context.ts';
import { EncodingQuery } from './writes/encoding-query.ts';

/** A statement's query as text, at one of its stages. */
export async function explain(statement: Statement, format: ExplainFormat, context: StatementContext): Promise<string> {
  switch (format) {
    case 'plan': {
      if (context.distributed) return withNotes(context.distributed.explain(), context);
      const query = await context.optimise(explained(statement));
      context.materialisation.plan(query);
      return withNotes(printPlan(query), context);
    }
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

/** The program that compiled code would run, after those that fill the tables of its shared relations. */
async function programOf(statement: Statement, context: StatementContext): Promise<Program> {
  const query = context.materialisation.plan(await context.optimise(explained(statement)));
  const encodes = storesRows(statement) && context.mayEncode;
  return afterMaterialised(
    context.lowerOptimised(encodes ? new EncodingQuery(query, { lenders: context.lenders }).query : query),
    context,
  );
}

const afterMaterialised = (program: Program, { materialisation }: StatementContext): Program => ({
  ...program,
  steps: [...materialisation.relations.flatMap(({ program }) => program().steps), ...program.steps],
});

const ON_DRIVER = 'all runs in one place, the driver: only queries of Parquet that the executors reach are distributed';

function withNotes(text: string, { notes, materialisation, instance, distributed }: StatementContext): string {
  const lines = [...materialisation.relations.map(({ name }) => `${name} is materialised as segments`), ...notes];
  if (instance.driver && !distributed) lines.push(ON_DRIVER);
  return lines.length === 0 ? text : [text.trimEnd(), ...lines].join('\n');
}

const countRows = (count: number): string => `${count} ${count === 1 ? 'row' : 'rows'}`;

const duration = (milliseconds: number): string => `${milliseconds.toFixed(2)} ms`;

/** Runs a query, and prints its pipelines with their times and the rows that left each part. */
export async function analyse(statement: Statement & { query: Query }, context: StatementContext): Promise<string> {
  const pipelines = await profiled(await context.queryAfterCluster(statement), context);
  const stages = context.distributed ? `${context.distributed.explain()}\nthe last stage's pipelines:\n` : '';
  return withNotes(stages + pipelines, context);
}

async function profiled(query: Query, context: StatementContext): Promise<string> {
  const program = context.lowerOptimised(await context.prepare(query));
  const rows = await context.runner.profiled(program);
  const notes = new Map<Pipeline | PipelineSource | Operator, string>();
  for (const [pipeline, { milliseconds, sourceRows, operatorRows, storeBytes }] of context.profile ?? []) {
    const stored = storeBytes === undefined ? '' : `, ${storeBytes} bytes stored`;
    notes.set(pipeline, duration(milliseconds) + stored).set(pipeline.source, countRows(sourceRows));
    for (const [operator, count] of operatorRows) notes.set(operator, countRows(count));
  }
  for (const { program, table, bytes, milliseconds } of context.materialisation.relations) {
    for (const last of pipelinesOf(program().steps).slice(-1))
      notes.set(last, `${duration(milliseconds)} up to here, ${countRows(table.rowCount)}, ${bytes} bytes stored`);
  }
  const { mode, planMs, compileMs, executeMs } = context.stats;
  const times = `planning ${duration(planMs)}, compiling ${duration(compileMs)}, executing ${duration(executeMs)}`;
  return `${printProgram(afterMaterialised(program, context), (part) => notes.get(part)).trimEnd()}\n${countRows(rows.count)}, ${mode}: ${times}`;
}
