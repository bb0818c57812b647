import { ref } from '../../expressions/build.ts';
import { domainOf } from '../../expressions/domain.ts';
import type { Domain, Expr } from '../../expressions/expression.ts';
import type { Accumulator, Aggregation } from '../../plans/aggregation.ts';
import { contains, intersect, spanning } from '../../range.ts';
import { BIGINT, boundsOf, familyOf, type SqlType } from '../../types.ts';
import type { FedAggregate } from '../stores.ts';
import { codeOrValue, restored } from './carrier.ts';

/** Gathers the accumulators of a grouping or a window frame, each once, with the domains that their results have. */
export class Accumulators {
  readonly aggregates: FedAggregate[] = [];
  private readonly byOperand = new Map<Expr | undefined, FedAggregate[]>();
  private readonly maxRows: bigint;
  private readonly mayBeEmpty: boolean;

  constructor(maxRows: number, mayBeEmpty: boolean) {
    this.maxRows = BigInt(maxRows);
    this.mayBeEmpty = mayBeEmpty;
  }

  /** Takes lowered operands, and returns what stands for the result. */
  add({ accumulator, column }: Aggregation, args: readonly Expr[]): Expr {
    const { name, type } = column;
    const [operand] = args;
    if (accumulator === 'count' && !(operand && domainOf(operand).nullable)) return this.countRows(name);
    if (accumulator === 'count') return this.find(accumulator, [codeOrValue(operand)], name, type);
    if (accumulator === 'sum' || accumulator === 'comoment' || accumulator === 'concat')
      return this.find(accumulator, args, name, type);
    const values = args.map(codeOrValue);
    return restored(operand, this.find(accumulator, values, name, values[0].type));
  }

  countRows(name = 'count'): Expr {
    return this.find('count', [], name, BIGINT);
  }

  private find(accumulator: Accumulator, args: readonly Expr[], name: string, type: SqlType): Expr {
    const similar = this.byOperand.get(args[0]) ?? [];
    const twin = similar.find(
      (other) =>
        other.accumulator === accumulator &&
        other.args.length === args.length &&
        args.every((arg, i) => arg === other.args[i]),
    );
    if (twin) return ref(twin.column);
    const { nullable, range } = this.resultDomain(accumulator, args, type);
    const mayOverflow = accumulator === 'sum' && !contains(boundsOf(type), range);
    const column = { name, type, domain: { nullable, range: mayOverflow ? intersect(range, boundsOf(type)) : range } };
    const by = accumulator === 'minBy' || accumulator === 'maxBy' ? args[1] : undefined;
    const key = by && { name: 'key', type: by.type, domain: { ...domainOf(by), nullable: false } };
    const added = { accumulator, column, mayOverflow, key, args };
    this.aggregates.push(added);
    this.byOperand.set(args[0], [...similar, added]);
    return ref(column);
  }

  private resultDomain(accumulator: Accumulator, [operand]: readonly Expr[], type: SqlType): Domain {
    if (accumulator === 'count') {
      return { nullable: false, range: { min: operand || this.mayBeEmpty ? 0n : 1n, max: this.maxRows } };
    }
    const { nullable, range } = domainOf(operand);
    if (accumulator !== 'sum' && accumulator !== 'comoment') return { nullable: nullable || this.mayBeEmpty, range };
    if (familyOf(type) !== 'exact') return { nullable: false, range: boundsOf(type) };
    return { nullable: false, range: spanning(0n, range.min * this.maxRows, range.max * this.maxRows) };
  }
}
