import { sameNode } from '../expressions/equality.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { type Aggregation, accumulateAlike } from './aggregation.ts';
import type { Plan } from './plan.ts';
import { relationsOf } from './properties.ts';
import { definedColumns, expressionsOf, inputsOf } from './traverse.ts';

/** Whether two lists are equally long, and each pair of their items passes a test. */
export const pairwise = <T>(a: readonly T[], b: readonly T[], test: (a: T, b: T) => boolean): boolean =>
  a.length === b.length && a.every((item, at) => test(item, b[at]));

/** Compares two plans that are written alike but for their columns, which it pairs up on the way. */
export class PlanMatcher {
  readonly #twins = new Map<Column, Column>();
  /** Operands may be shared many times over. */
  readonly #matched = new Map<Expr, Expr>();

  /** In doubt they differ. */
  samePlan(a: Plan, b: Plan): boolean {
    if (a.kind !== b.kind || !pairwise(inputsOf(a), inputsOf(b), (x, y) => this.samePlan(x, y))) return false;
    const [own, other] = [definedColumns(a), definedColumns(b)];
    if (own.length !== other.length || !this.#sameOperator(a, b)) return false;
    for (const [at, column] of own.entries()) this.#twins.set(column, other[at]);
    return this.sameExprs(expressionsOf(a), expressionsOf(b));
  }

  sameExprs(a: readonly Expr[], b: readonly Expr[]): boolean {
    return pairwise(a, b, (x, y) => this.#sameExpr(x, y));
  }

  sameAggregation(a: Aggregation, b: Aggregation): boolean {
    return accumulateAlike(a, b) && this.sameExprs(a.args, b.args);
  }

  #sameExpr(a: Expr, b: Expr): boolean {
    if (a.kind === 'column') return b.kind === 'column' && this.#twins.get(a.column) === b.column;
    // Two parameters may be equal only this time.
    if (a.kind === 'literal' && a.parameter) return a === b;
    if (this.#matched.get(a) === b) return true;
    const isSame = sameNode(a, b) && this.sameExprs(a.args, b.args);
    if (isSame) this.#matched.set(a, b);
    return isSame;
  }

  /** Compares what a node has besides its inputs, its expressions and the columns that it defines. */
  #sameOperator(a: Plan, b: Plan): boolean {
    switch (a.kind) {
      case 'filter':
      case 'compute':
        return true;
      case 'scan':
        return (
          b.kind === 'scan' && a.table === b.table && pairwise(a.columns, b.columns, (x, y) => x.index === y.index)
        );
      case 'join':
        return b.kind === 'join' && a.type === b.type;
      case 'aggregate':
        return (
          b.kind === 'aggregate' &&
          a.phase === b.phase &&
          pairwise(a.aggregations, b.aggregations, (x, y) => this.sameAggregation(x, y))
        );
      case 'union':
        return pairwise(relationsOf(a), relationsOf(b), (x, y) =>
          pairwise(x.columns, y.columns, (column, twin) => this.#twins.get(column) === twin),
        );
      case 'shared':
        return b.kind === 'shared' && a.source === b.source;
      default:
        return false;
    }
  }

  /** The first plan's column for one of the second's. */
  originals(): Map<Column, Column> {
    return new Map([...this.#twins].map(([column, twin]) => [twin, column]));
  }
}
