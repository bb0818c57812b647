import type { Column, Expr } from '../../expressions/expression.ts';
import { forEstimates } from '../../expressions/parameter-trace.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import type { AggregateNode, Definition, Filter, Plan, Relation, Scan } from '../../plans/plan.ts';
import { definedColumns, memoisedByNode } from '../../plans/traverse.ts';
import { columnsOf } from '../filters/predicates.ts';
import { conditionOf } from '../joins/condition.ts';
import { joinSize } from './join-size.ts';
import {
  type ColumnProfile,
  isSorted,
  type PlanEstimates,
  profileOfExpr,
  remembering,
  repeated,
  storedColumn,
  varietyOf,
} from './profile.ts';
import { sampledSelectivity } from './sampling.ts';
import { conjunctionSelectivity } from './selectivity.ts';
import { stretchTerms } from './stretches.ts';

/** No statistic tells these. They are guesses at an order of magnitude: more than a row, less than a large table. */
const UNKNOWN_SERIES_LENGTH = 100;
const UNKNOWN_LIST_LENGTH = 4;
const RECURSION_ROUNDS = 10;
const RECENT_ROWS = 100;

/** About how many rows a plan yields. */
export const estimateRows = (plan: Plan): number => profileOf(plan).rows;

/** About how many of a plan's rows have the same values of some keys. */
export function rowsPerKey(keys: readonly Expr[], plan: Plan): number {
  const rows = keys.reduce((left, key) => left / varietyOf(key, profileOf(plan)), estimateRows(plan));
  return Math.max(rows, 1);
}

/** About what fraction of the input's rows pass a condition. */
export function estimateSelectivity(condition: Expr, input: Plan): number {
  const terms = conjuncts(forEstimates(condition));
  const profile = profileOf(input);
  return input.kind === 'scan' ? sampledSelectivity(terms, input, profile) : conjunctionSelectivity(terms, profile);
}

/** All that is guessed about a plan's rows. */
export const profileOf: (plan: Plan) => PlanEstimates = memoisedByNode((plan) => remembering(guessProfile(plan)));

function guessProfile(plan: Plan): PlanEstimates {
  switch (plan.kind) {
    case 'scan':
      return scanProfile(plan);
    case 'values':
      return extended({ rows: plan.rows.length, column: () => undefined }, plan);
    case 'series': {
      const input = repeated(profileOf(plan.input));
      if (plan.lists) return { rows: input.rows * UNKNOWN_LIST_LENGTH, column: input.column };
      const length = plan.count.kind === 'literal' ? Math.max(0, Number(plan.count.value)) : UNKNOWN_SERIES_LENGTH;
      const rows = input.rows * length;
      return { rows, column: (column) => (column === plan.column ? unrelated(length) : input.column(column)) };
    }
    case 'filter':
      return filterProfile(plan);
    case 'compute': {
      const input = profileOf(plan.input);
      return {
        rows: input.rows,
        column: (column) => definedBy(plan.definitions, column, input) ?? input.column(column),
      };
    }
    case 'join':
      return joinSize(plan.type, profileOf(plan.left), profileOf(plan.right), conditionOf(plan));
    case 'asof': {
      const [left, right] = [profileOf(plan.left), repeated(profileOf(plan.right))];
      return extended({ rows: left.rows, column: (column) => left.column(column) ?? right.column(column) }, plan);
    }
    case 'aggregate':
      return aggregateProfile(plan);
    case 'window':
      return extended(profileOf(plan.input), plan);
    case 'sort':
      return profileOf(plan.input);
    case 'limit': {
      const input = profileOf(plan.input);
      return { ...input, rows: Math.min(Math.max(1, input.rows - plan.offset), plan.count ?? Infinity) };
    }
    case 'union':
      return concatenated(plan.inputs, plan.columns);
    case 'shared':
      return concatenated([plan.source], plan.columns);
    case 'recursion': {
      const rows = estimateRows(plan.initial.plan) + RECURSION_ROUNDS * estimateRows(plan.step.plan);
      return extended({ rows, column: () => undefined }, plan);
    }
    case 'recent':
      return extended({ rows: RECENT_ROWS, column: () => undefined }, plan);
  }
}

const unrelated = (variety: number): ColumnProfile => ({ variety: () => Math.max(1, variety) });

/** Adds the columns that a node defines, and takes each to differ from row to row. */
function extended({ rows, column: inherited }: PlanEstimates, node: Plan): PlanEstimates {
  return { rows, column: (column) => (definedColumns(node).includes(column) ? unrelated(rows) : inherited(column)) };
}

function definedBy(
  definitions: readonly Definition[],
  column: Column,
  input: PlanEstimates,
): ColumnProfile | undefined {
  const definition = definitions.find((candidate) => candidate.column === column);
  return definition && profileOfExpr(definition.expr, input);
}

function scanProfile(scan: Scan): PlanEstimates {
  const { table, columns } = scan;
  const profiles = new Map(columns.map(({ column, index }) => [column, storedColumn(scan, index)]));
  return { rows: table.rowCount, column: (column) => profiles.get(column) };
}

function filterProfile({ input: plan, condition }: Filter): PlanEstimates {
  const input = profileOf(plan);
  const rows = Math.max(1, input.rows * estimateSelectivity(condition, plan));
  const terms = conjuncts(forEstimates(condition));
  const narrowed = (column: Column): ColumnProfile | undefined => {
    const before = input.column(column);
    if (!before) return undefined;
    const variety = () => {
      const own =
        plan.kind === 'scan' && isSorted(before)
          ? stretchTerms(terms, plan)
          : terms.filter((term) => columnsOf(term).every((read) => read === column));
      return Math.max(before.unique ? rows : 1, before.variety() * conjunctionSelectivity(own, input));
    };
    return { ...before, variety };
  };
  return { rows, column: narrowed };
}

function aggregateProfile(plan: AggregateNode): PlanEstimates {
  if (plan.keys.length === 0) return extended({ rows: 1, column: () => undefined }, plan);
  const input = profileOf(plan.input);
  // The keys from one table have no more combinations than it has rows.
  const combinations = new Map<object, number>();
  for (const key of plan.keys) {
    const { origin, variety } = profileOfExpr(key.expr, input);
    const group = origin?.table ?? key;
    combinations.set(group, Math.min((combinations.get(group) ?? 1) * variety(), origin?.table.rowCount ?? Infinity));
  }
  const possible = [...combinations.values()].reduce((a, b) => a * b);
  const rows = Math.max(1, Math.min(possible, input.rows));
  const unique = plan.keys.length === 1;
  const keys = new Map(plan.keys.map(({ column, expr }) => [column, { ...profileOfExpr(expr, input), unique }]));
  const all = extended({ rows, column: () => undefined }, plan);
  return { rows, column: (column) => keys.get(column) ?? all.column(column) };
}

/** The rows of all the relations, under other columns. */
function concatenated(relations: readonly Relation[], columns: readonly Column[]): PlanEstimates {
  const rows = relations.reduce((sum, { plan }) => sum + estimateRows(plan), 0);
  const merged = (column: Column): ColumnProfile | undefined => {
    const position = columns.indexOf(column);
    if (position < 0) return undefined;
    const parts = relations.map((relation) => profileOf(relation.plan).column(relation.columns[position]));
    if (parts.length === 1) return parts[0];
    const origin = parts[0]?.origin;
    if (origin && parts.every((part) => part?.origin?.table === origin.table && part.origin.index === origin.index)) {
      return { origin, variety: () => Math.max(...parts.map((part) => part?.variety() ?? 1)) };
    }
    return { variety: () => parts.reduce((sum, part) => sum + (part?.variety() ?? 1), 0) };
  };
  return { rows, column: merged };
}
