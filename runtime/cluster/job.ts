import type { Environment } from '../../frontend/sql/index.ts';
import { expected } from '../../ir/errors.ts';
import { rationingRounds } from '../../ir/expressions/routines/call.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { cutIntoStages } from '../../ir/stages/cut.ts';
import { printStages } from '../../ir/stages/print.ts';
import type { StageSizes } from '../../ir/stages/sizes.ts';
import type { Stage } from '../../ir/stages/stage.ts';
import { queryOf, type Statement } from '../../ir/statement.ts';
import type { SettingValues } from '../session/settings.ts';
import { bindParsed } from '../statement/binding/binder.ts';
import type { StatementCall } from '../statement/binding/call-binding.ts';
import type { StatementContext } from '../statement/context.ts';
import type { Answers } from './transcript.ts';
import type { PortableFunction, PortableSource } from './user-code.ts';

/** What planning asks about, through a transcript. */
export interface Surroundings {
  readonly environment: Omit<Environment, 'functions'>;
  isSplittable(table: TableSource): boolean;
}

/** All that an executor needs to plan a statement. */
export interface JobDescription {
  readonly id: string;
  readonly source: PortableSource;
  readonly parameters: readonly unknown[];
  readonly functions: readonly PortableFunction[];
  readonly settings: SettingValues;
  readonly sizes: StageSizes;
  /** The driver's working directory, from which paths start. */
  readonly directory: string;
  readonly answers: Answers;
  /** The driver's, by which an executor checks its own. */
  readonly outline: string;
}

export interface JobPlan {
  readonly statement: Statement;
  readonly stages: readonly Stage[];
  /** The stages as EXPLAIN prints them. */
  readonly outline: string;
}

/** What the driver and each executor plan from. */
export interface PlanningInput extends Pick<JobDescription, 'parameters' | 'sizes'> {
  readonly parsed: StatementCall['parsed'];
  readonly functions: Environment['functions'];
  readonly surroundings: Surroundings;
}

/** Binds a statement, optimises its query and cuts that into stages. */
export async function planJob(input: PlanningInput, context: StatementContext): Promise<JobPlan> {
  const { parsed, parameters, functions, sizes, surroundings } = input;
  const environment: Environment = { ...surroundings.environment, functions };
  const statement = context.planning(() => context.inZone(() => bindParsed(parsed, parameters, environment)));
  const query = await context.optimise(expected(queryOf(statement), 'query of a job'));
  const endsAnywhere = statement.kind === 'copyTo' && statement.options.partitioning !== undefined;
  const isSplittable = (table: TableSource) => surroundings.isSplittable(table);
  return context.planning(() =>
    rationingRounds(() => {
      const stages = cutIntoStages(query, { sizes, endsAnywhere, isSplittable });
      return { statement, stages, outline: printStages(stages) };
    }),
  );
}
