import { expected, internalError } from '../errors.ts';
import { exactLiteral } from '../expressions/build.ts';
import { sameExpr } from '../expressions/equality.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { compute, scanOf } from '../plans/build.ts';
import { familyOf, INTEGER } from '../types.ts';
import { type Exchange, type Stage, StageOutput } from './stage.ts';

/** For each key by which rows were hashed to their tasks, the expressions that have its value. It is empty if none was. */
export type Partitioning = readonly (readonly Expr[])[];

/** A plan that has been cut up to some node: the start of a stage, which may still grow. */
export interface Fragment extends Pick<Stage, 'plan' | 'site' | 'reasons'> {
  /** Those that are read further up. */
  readonly columns: readonly Column[];
  /** The estimate for all tasks together. */
  readonly rows: number;
  readonly partitioning: Partitioning;
  /** What may thin out its rows before they are exchanged. */
  readonly filters?: readonly RowFilter[];
}

/** Drops rows that a join further up would. */
export interface RowFilter {
  /** That join's keys, in terms of these rows. */
  readonly keys: readonly Expr[];
  apply(fragment: Fragment, keys: readonly Expr[]): Fragment;
}

export const filtered = (fragment: Fragment): Fragment =>
  (fragment.filters ?? []).reduce((rows, { keys, apply }) => apply(rows, keys), fragment);

/** About what a value takes in an exchange. */
const [NUMBER_BYTES, TEXT_BYTES] = [8, 24];

export const bytesOf = ({ rows, columns }: Pick<Fragment, 'rows' | 'columns'>): number =>
  rows * columns.reduce((sum, { type }) => sum + (familyOf(type) === 'text' ? TEXT_BYTES : NUMBER_BYTES), 0);

export const isAmong = (expr: Expr, others: readonly Expr[]): boolean => others.some((other) => sameExpr(expr, other));

/** Whether all rows that agree in some keys are in one place. */
export const keepsTogether = ({ site, partitioning }: Fragment, keys: readonly Expr[]): boolean =>
  site === 'driver' ||
  (partitioning.length > 0 && partitioning.every((equal) => keys.some((key) => isAmong(key, equal))));

/** Whether hashing by these keys would leave each row where it is. */
export const isHashedBy = ({ partitioning }: Fragment, keys: readonly Expr[]): boolean =>
  keys.length > 0 && keys.length === partitioning.length && keys.every((key, at) => isAmong(key, partitioning[at]));

/** Whether it only reads an exchange that any task can have whole. */
const isGathered = ({ plan, site }: Fragment): boolean =>
  site === 'driver' && plan.kind === 'scan' && plan.table instanceof StageOutput;

/** The stages that are complete. Each method ends one with a fragment, and gives the fragment that reads it. */
export class Exchanges {
  readonly stages: Stage[] = [];

  gather(fragment: Fragment, reason?: string): Fragment {
    return fragment.site === 'driver' ? fragment : this.store(fragment, reason);
  }

  /** The same even for a fragment on the driver, so that its rows can be read twice. */
  store(fragment: Fragment, reason?: string): Fragment {
    if (isGathered(fragment) && fragment.columns.length > 0) return fragment;
    return { ...this.#cut(fragment, { kind: 'gather' }), site: 'driver', reasons: reason ? [reason] : [] };
  }

  broadcast(fragment: Fragment): Fragment {
    return isGathered(fragment) ? fragment : this.#cut(fragment, { kind: 'broadcast' });
  }

  hash(fragment: Fragment, keys: readonly Expr[]): Fragment {
    return {
      ...this.#cut(fragment.site === 'driver' ? fragment : filtered(fragment), { kind: 'hash', keys }),
      partitioning: keys.map((key) => [key]),
    };
  }

  /** The fragment itself, if its rows need not move. */
  grouped(fragment: Fragment, keys: readonly Expr[]): Fragment {
    return keepsTogether(fragment, keys) ? fragment : this.hash(fragment, keys);
  }

  #cut(fragment: Fragment, exchange: Exchange): Fragment {
    const { site, reasons, rows } = fragment;
    // A table needs a column to have rows.
    const filler = { column: { name: 'row', type: INTEGER }, expr: exactLiteral(INTEGER, 0) };
    const { plan, columns } =
      fragment.columns.length > 0 ? fragment : { plan: compute(fragment.plan, [filler]), columns: [filler.column] };
    const stage = { number: this.stages.length + 1, plan, columns, site, exchange, reasons, bytes: bytesOf(fragment) };
    this.stages.push(stage);
    const scan = scanOf(new StageOutput(stage, Math.round(rows)), columns);
    return { plan: scan, columns, rows, site: 'executors', partitioning: [], reasons: [] };
  }
}

/** Another reader of the exchange that a fragment scans. It has new columns for some of the fragment's. */
export function readAgain(fragment: Fragment, renamed: readonly (readonly [from: Column, to: Column])[]): Fragment {
  const { plan } = fragment;
  if (plan.kind !== 'scan') throw internalError('only an exchange can be read again');
  const columns = renamed.map(([from, column]) => ({
    ...expected(
      plan.columns.find((each) => each.column === from),
      'column of an exchange',
    ),
    column,
  }));
  return { ...fragment, plan: { ...plan, columns }, columns: renamed.map(([, to]) => to), filters: [] };
}
