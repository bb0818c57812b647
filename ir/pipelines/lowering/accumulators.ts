import { ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { COUNT } from '../../functions/aggregate/accumulators.ts';
import type { Accumulator } from '../../plans/accumulator.ts';
import type { Aggregation } from '../../plans/aggregation.ts';
import type { FedAggregate } from '../stores.ts';
import { codeOrValue, restored } from './codes/dictionaries.ts';
import { type GroupSize, storedState } from './state-domains.ts';

/** Gathers the accumulators of a grouping or a window frame, each once. */
export class AccumulatorList {
  readonly aggregates: FedAggregate[] = [];
  private readonly byOperand = new Map<Expr | undefined, FedAggregate[]>();
  private readonly size: GroupSize;

  constructor(maxRows: number, mayBeEmpty: boolean) {
    this.size = { maxRows: BigInt(maxRows), mayBeEmpty };
  }

  /** Returns what stands for each column of the aggregation. `choose` lowers the operands that are only compared and copied. */
  add(
    { accumulator, columns, args }: Aggregation,
    specialise: (operand: Expr) => Expr,
    choose = specialise,
  ): [Column, Expr][] {
    const isChosen = (at: number) => accumulator.state.at(at)?.isChosen;
    const operands = args.map((arg, at) => (isChosen(at) ? choose(arg) : specialise(arg)));
    const fed =
      accumulator === COUNT
        ? operands.filter((operand) => domainOf(operand).nullable).map(codeOrValue)
        : operands.map((operand, at) => (isChosen(at) ? codeOrValue(operand) : operand));
    const state = this.find(accumulator, fed, columns).map(ref);
    return columns.map((column, at) => [column, isChosen(at) ? restored(operands[at], state[at]) : state[at]]);
  }

  countRows(): Column {
    return this.find(COUNT, [], COUNT.state)[0];
  }

  private find(accumulator: Accumulator, args: readonly Expr[], named: readonly { name: string }[]): readonly Column[] {
    const similar = this.byOperand.get(args[0]) ?? [];
    const twin = similar.find(
      (other) =>
        other.accumulator === accumulator &&
        other.args.length === args.length &&
        args.every((arg, i) => arg === other.args[i]),
    );
    if (twin) return twin.columns;
    const added = { ...storedState(accumulator, args, named, this.size), args };
    this.aggregates.push(added);
    this.byOperand.set(args[0], [...similar, added]);
    return added.columns;
  }
}
