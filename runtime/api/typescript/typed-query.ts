import { type Clause, type Lambda, lambdaOf, type QueryChain } from '../../../frontend/typescript/queries/clauses.ts';
import { invalidArgument } from '../../../ir/errors.ts';
import type { ExplainFormat } from '../../../ir/statement.ts';
import type { ExplainOptions, QueryOptions } from '../../options.ts';
import type { Result } from '../results/result.ts';
import type { Value } from '../results/values.ts';
import { type Aggregate, Group, type Results } from './aggregates.ts';

/** What a typed query asks of its database. */
export interface ChainRunner {
  query(chain: QueryChain, options: QueryOptions): Promise<Result>;
  stream(chain: QueryChain, options: QueryOptions): AsyncIterable<Result>;
  explain(chain: QueryChain, options: ExplainOptions): Promise<string | Uint8Array>;
}

type Fields<Row> = { [Name in keyof Row]: Value };
type Aggregates = Record<string, Aggregate<unknown>>;
type Padded<Row> = { [Name in keyof Row]: Row[Name] | null };
type Flat<Row> = { [Name in keyof Row]: Row[Name] } & {};
type Direction = 'asc' | 'desc';

/**
 * A query that is built a step at a time, and whose rows are `Row`s. Each method gives a new query. Its arrow
 * functions are compiled from their source, so they get outside values as `parameters`.
 */
export class TypedQuery<Row> {
  readonly #runner: ChainRunner;
  readonly #chain: QueryChain;

  /** @internal */
  constructor(runner: ChainRunner, chain: QueryChain) {
    if (typeof chain.table !== 'string') throw invalidArgument('the name of a table must be a string');
    this.#runner = runner;
    this.#chain = chain;
  }

  where<P>(test: (row: Row, parameters: P) => boolean | null, parameters?: P): TypedQuery<Row> {
    return this.#then({ kind: 'where', lambda: lambdaOf(test, parameters) });
  }

  select<Next extends Fields<Next>, P>(fields: (row: Row, parameters: P) => Next, parameters?: P): TypedQuery<Next> {
    return this.#then({ kind: 'select', lambda: lambdaOf(fields, parameters) });
  }

  /** The pairs of rows that match, each as one row. */
  join<Other, P>(
    other: TypedQuery<Other>,
    on: (row: Row, other: Other, parameters: P) => boolean | null,
    parameters?: P,
  ): TypedQuery<Flat<Row & Omit<Other, keyof Row>>> {
    return this.#join('inner', other, lambdaOf(on, parameters));
  }

  /** Like `join`, but keeps a row that has no match, with `null` in the other's columns. */
  leftJoin<Other, P>(
    other: TypedQuery<Other>,
    on: (row: Row, other: Other, parameters: P) => boolean | null,
    parameters?: P,
  ): TypedQuery<Flat<Row & Padded<Omit<Other, keyof Row>>>> {
    return this.#join('left', other, lambdaOf(on, parameters));
  }

  /** One row for each different set of keys, with its aggregates. */
  groupBy<Keys extends Fields<Keys>, Totals extends Aggregates = Record<never, never>, P = undefined>(
    keys: (row: Row, parameters: P) => Keys,
    aggregates?: (group: Group<Row>) => Totals,
    parameters?: P,
  ): TypedQuery<Flat<Keys & Results<Totals>>> {
    return this.#then({ kind: 'group', keys: lambdaOf(keys, parameters), aggregates: aggregates?.(new Group()) ?? {} });
  }

  /** One row with aggregates of all the rows. */
  aggregate<Totals extends Aggregates>(aggregates: (group: Group<Row, null>) => Totals): TypedQuery<Results<Totals>> {
    return this.#then({ kind: 'group', aggregates: aggregates(new Group()) });
  }

  /** Sorts by a key, for which `null` is the largest value. */
  orderBy<P>(key: (row: Row, parameters: P) => Value, direction: Direction = 'asc', parameters?: P): TypedQuery<Row> {
    return this.#then({ kind: 'sort', keys: [sortKey(lambdaOf(key, parameters), direction)] });
  }

  /** Breaks the ties of the `orderBy` just before. */
  thenBy<P>(key: (row: Row, parameters: P) => Value, direction: Direction = 'asc', parameters?: P): TypedQuery<Row> {
    const { clauses } = this.#chain;
    const sort = clauses.at(-1);
    if (sort?.kind !== 'sort') throw invalidArgument('thenBy() must follow orderBy()');
    const keys = [...sort.keys, sortKey(lambdaOf(key, parameters), direction)];
    return this.#with({ clauses: clauses.with(-1, { kind: 'sort', keys }) });
  }

  limit(count: number, offset = 0): TypedQuery<Row> {
    if ([count, offset].every((rows) => Number.isSafeInteger(rows) && rows >= 0)) {
      return this.#then({ kind: 'limit', count, offset });
    }
    throw invalidArgument('a limit and its offset must be whole numbers, at least 0');
  }

  /** Runs the operators in the order in which they are written, without the optimiser. */
  asWritten(): TypedQuery<Row> {
    return this.#with({ asWritten: true });
  }

  query(options: QueryOptions = {}): Promise<Result> {
    return this.#runner.query(this.#chain, options);
  }

  async objects(options: Omit<QueryOptions, 'exact'> = {}): Promise<Row[]> {
    return (await this.query(options)).objects() as Row[];
  }

  stream(options: QueryOptions = {}): AsyncIterable<Result> {
    return this.#runner.stream(this.#chain, options);
  }

  explain(options: { readonly format: 'wasm' }): Promise<Uint8Array>;
  explain(options?: { readonly format?: ExplainFormat }): Promise<string>;
  explain(options?: ExplainOptions): Promise<string | Uint8Array>;
  explain(options: ExplainOptions = {}): Promise<string | Uint8Array> {
    return this.#runner.explain(this.#chain, options);
  }

  /** @internal A query on the same database, as it was written on another thread. */
  following(chain: QueryChain): TypedQuery<Row> {
    return this.#with(chain);
  }

  #join<Other, Next>(type: 'inner' | 'left', other: TypedQuery<Other>, lambda: Lambda): TypedQuery<Next> {
    if (other instanceof TypedQuery && other.#runner === this.#runner) {
      return this.#then({ kind: 'join', type, other: other.#chain, lambda });
    }
    throw invalidArgument('a join needs a query of the same database, such as db.from(table)');
  }

  #then<Next>(clause: Clause): TypedQuery<Next> {
    return this.#with({ clauses: [...this.#chain.clauses, clause] });
  }

  #with<Next>(changes: Partial<QueryChain>): TypedQuery<Next> {
    return new TypedQuery(this.#runner, { ...this.#chain, ...changes });
  }
}

function sortKey(lambda: Lambda, direction: Direction) {
  if (direction === 'asc' || direction === 'desc') return { lambda, descending: direction === 'desc' };
  throw invalidArgument('the direction of a sort must be "asc" or "desc"');
}
