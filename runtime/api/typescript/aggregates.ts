import { type AggregateCall, lambdaOf } from '../../../frontend/typescript/queries/clauses.ts';
import type { Value } from '../results/values.ts';

/** An aggregate whose result is a `T`. */
export interface Aggregate<T> extends AggregateCall {
  /** Only the type checker sees this. */
  readonly result?: T;
}

/** The row of some aggregates. */
export type Results<Aggregates> = {
  -readonly [Name in keyof Aggregates]: Aggregates[Name] extends Aggregate<infer T> ? T : never;
};

/** `null` if `T` may be, and else what an aggregate gives for no rows. */
type OrNull<T, Empty> = Extract<T, null> | Empty;

/** The aggregates of a group of rows. As in SQL, they skip `null`. `Empty` is `null` if there may be no rows. */
export class Group<Row, Empty = never> {
  /** The number of rows, or of values that are not `null`. */
  count<P>(code?: (row: Row, parameters: P) => Value, parameters?: P): Aggregate<number> {
    return { name: 'count', operand: code && lambdaOf(code, parameters) };
  }

  countDistinct<P>(code: (row: Row, parameters: P) => Value, parameters?: P): Aggregate<number> {
    return { name: 'count', operand: lambdaOf(code, parameters), distinct: true };
  }

  sum<T extends number | null, P>(
    code: (row: Row, parameters: P) => T,
    parameters?: P,
  ): Aggregate<number | OrNull<T, Empty>> {
    return { name: 'sum', operand: lambdaOf(code, parameters) };
  }

  avg<T extends number | null, P>(
    code: (row: Row, parameters: P) => T,
    parameters?: P,
  ): Aggregate<number | OrNull<T, Empty>> {
    return { name: 'avg', operand: lambdaOf(code, parameters) };
  }

  min<T extends Value, P>(code: (row: Row, parameters: P) => T, parameters?: P): Aggregate<T | Empty> {
    return { name: 'min', operand: lambdaOf(code, parameters) };
  }

  max<T extends Value, P>(code: (row: Row, parameters: P) => T, parameters?: P): Aggregate<T | Empty> {
    return { name: 'max', operand: lambdaOf(code, parameters) };
  }
}
