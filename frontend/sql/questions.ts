import type { Query } from '../../ir/plans/plan.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';

/**
 * The columns of a PIVOT may depend on the data, and the binder cannot wait. So it throws the query that it needs. Its
 * caller runs that, and binds the statement again with the answer.
 */
export class Question extends Error {
  constructor(
    /** The part of the syntax tree that asks. */
    readonly asker: object,
    /** It has one column of text. */
    readonly query: Query,
  ) {
    super('the statement cannot be bound before a query has run');
  }
}

/** For each asker, the values of its query that are not NULL; or, for a step of a WITH clause, its rows. */
export type Answers = Pick<ReadonlyMap<object, readonly string[] | TableSource>, 'get' | 'has'>;
