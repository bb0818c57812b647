import { ref } from '../expressions/build.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { columnsIn, isVolatile } from '../expressions/traverse.ts';
import { estimateRows } from '../optimiser/estimates/cardinality.ts';
import { observesOrder } from '../plans/aggregation.ts';
import { splitAggregate } from '../plans/partial-aggregation.ts';
import type { AggregateNode, Definition, Plan, Relation, Scan, SharedScan, Sort } from '../plans/plan.ts';
import { dependenciesOf, hasVolatile, isOrdered, readsRecentRows, relationsOf } from '../plans/properties.ts';
import { mapInputs, oncePerSource } from '../plans/rewrite.ts';
import { expressionsOf, inputsOf, outputColumns, outputSet } from '../plans/traverse.ts';
import type { TableSource } from '../sources/table-source.ts';
import {
  bytesOf,
  Exchanges,
  type Fragment,
  filtered,
  isAmong,
  keepsTogether,
  type Partitioning,
  type RowFilter,
  readAgain,
} from './fragment.ts';
import { type JoinInputs, placeJoin } from './joins.ts';
import { filtersBelow } from './key-filter.ts';
import { type StageSizes, trivialBytes } from './sizes.ts';
import { type Stage, scansOf } from './stage.ts';

export interface CutOptions {
  readonly sizes: StageSizes;
  /** Whether the executors can read a source, each task its own row groups. */
  isSplittable(table: TableSource): boolean;
  /** The result may stay on the executors, which will write it out. */
  readonly endsAnywhere?: boolean;
}

/** The order that is observed of a node's rows. */
interface WantedOrder {
  /** Only so many of the first rows are read. */
  readonly rows?: number;
  /** It matters only among rows that agree in these. */
  readonly within?: readonly Expr[];
}

/** A file is small beside one that has this many times its rows. */
const SMALL_RATIO = 8;

/** Cuts an optimised plan at each place where rows have to meet that lie on different machines. */
export function cutIntoStages(query: Relation, options: CutOptions): Stage[] {
  const cutter = new Cutter(query, options);
  const root = cutter.place(query.plan, query.columns, {});
  const { plan, site, reasons } = options.endsAnywhere ? root : cutter.exchanges.gather(root);
  const { stages } = cutter.exchanges;
  return [...stages, { number: stages.length + 1, plan, columns: query.columns, site, reasons, bytes: bytesOf(root) }];
}

/** What is known of the rows' places, in terms of new columns too. */
const withAliases = (partitioning: Partitioning, definitions: readonly Definition[]): Partitioning =>
  partitioning.map((equal) => [
    ...equal,
    ...definitions.filter(({ expr }) => isAmong(expr, equal)).map(({ column }) => ref(column)),
  ]);

/** A task may run twice, and must then give the same rows. So whatever is volatile runs once, on the driver. */
function reasonForDriver(node: Plan): string | undefined {
  if (node.kind === 'recursion' || readsRecentRows(node)) return 'a recursion runs in one place';
  return expressionsOf(node).some(isVolatile) ? 'a function is volatile, or is not compiled' : undefined;
}

class Cutter {
  readonly exchanges = new Exchanges();
  readonly #largestRows: number;

  constructor(
    query: Relation,
    private readonly options: CutOptions,
  ) {
    const tables = scansOf(query).map(({ table }) => table);
    this.#largestRows = Math.max(0, ...tables.filter(options.isSplittable).map(({ rowCount }) => rowCount));
  }

  /** Places a subtree, from its leaves up. Without `order`, nothing observes that of its rows. */
  place(node: Plan, wanted: readonly Column[], order?: WantedOrder, filters: readonly RowFilter[] = []): Fragment {
    const { exchanges } = this;
    const own = { columns: [...new Set(wanted)], rows: estimateRows(node), filters };
    const passed = relationsOf(node).flatMap(({ columns }) => columns);
    const read = new Set([...wanted, ...passed, ...columnsIn(expressionsOf(node))]);
    const readOf = (input: Plan) => outputColumns(input).filter((column) => read.has(column));
    const below = (input: Plan, itsOrder?: WantedOrder, more: readonly RowFilter[] = []): Fragment =>
      this.place(input, readOf(input), itsOrder, [...filtersBelow(node, input, filters), ...more]);
    const over = (inputs: readonly Fragment[], partitioning = inputs[0]?.partitioning ?? []): Fragment => {
      const plans = inputs.map(({ plan }) => plan);
      const plan = mapInputs(node, () => plans.shift() ?? node);
      const reasons = [...new Set(inputs.flatMap((input) => input.reasons))];
      return { ...own, plan, site: inputs[0]?.site ?? 'driver', partitioning, reasons };
    };
    if (node.kind === 'shared') return { ...this.#shared(node), ...own };
    const reason = reasonForDriver(node);
    if (reason) {
      const fragment = over(inputsOf(node).map((input) => exchanges.gather(below(input, {}))));
      return { ...fragment, reasons: [...new Set([...fragment.reasons, reason])] };
    }
    switch (node.kind) {
      case 'scan':
        return { ...over([]), ...this.#scan(node) };
      case 'values':
      case 'recursion':
      case 'recent':
        return over([]);
      case 'filter':
      case 'series':
        return over([below(node.input, order && { within: order.within })]);
      case 'compute': {
        const input = below(node.input, order);
        return over([input], withAliases(input.partitioning, node.definitions));
      }
      case 'join':
      case 'asof': {
        const inputs: JoinInputs = {
          bytesOf: (side) => bytesOf({ rows: estimateRows(node[side]), columns: readOf(node[side]) }),
          place: (side, more) => below(node[side], undefined, more),
        };
        const { left, right, partitioning } = placeJoin(node, inputs, exchanges, this.options.sizes);
        return over([left, right], partitioning);
      }
      case 'aggregate': {
        const within = node.keys.map(({ expr }) => expr);
        const input = below(node.input, node.aggregations.some(observesOrder) ? { within } : undefined);
        if (keepsTogether(input, within)) return over([input], withAliases(input.partitioning, node.keys));
        return { ...this.#inTwoPhases(node, input), ...own };
      }
      case 'window': {
        const input = below(node.input, { within: node.partitionBy });
        if (node.partitionBy.length > 0) return over([exchanges.grouped(input, node.partitionBy)]);
        return over([exchanges.gather(input, 'a window has no PARTITION BY')]);
      }
      case 'sort':
        return over([this.#toBeSorted(node, below(node.input, order && { within: order.within }), order)]);
      case 'limit': {
        const rows = node.offset + (node.count ?? Infinity);
        return over([this.#first(rows, below(node.input, { rows }), 'a limit counts all rows')]);
      }
      case 'union': {
        const inputs = node.inputs.map(({ plan }) => below(plan, order && { within: order.within }));
        if (inputs.every(({ site }) => site === 'driver')) return over(inputs);
        const spread = inputs.map((input) => (input.site === 'driver' ? exchanges.hash(input, []) : input));
        return over(spread, []);
      }
    }
  }

  #scan({ table }: Scan): Pick<Fragment, 'site' | 'reasons'> {
    const { name, rowCount } = table;
    if (!this.options.isSplittable(table))
      return { site: 'driver', reasons: [`${name} is not Parquet that the executors reach`] };
    const isSmall = rowCount <= this.options.sizes.smallRows && rowCount * SMALL_RATIO < this.#largestRows;
    return isSmall ? { site: 'driver', reasons: [`${name} is small`] } : { site: 'executors', reasons: [] };
  }

  #inTwoPhases(node: AggregateNode, input: Fragment): Fragment {
    const rows = estimateRows(node);
    const isFew =
      node.keys.length === 0 || bytesOf({ rows, columns: outputColumns(node) }) <= trivialBytes(this.options.sizes);
    const { partial, final } = splitAggregate({ ...node, input: (isFew ? input : filtered(input)).plan });
    const states = { ...input, plan: partial, columns: outputColumns(partial), rows, filters: [] };
    const keys = partial.keys.map(({ column }) => ref(column));
    const merged = isFew ? this.exchanges.gather(states, 'the groups are few') : this.exchanges.hash(states, keys);
    const plan = final(merged.plan);
    return { ...merged, plan, partitioning: withAliases(merged.partitioning, plan.keys) };
  }

  #toBeSorted(node: Sort, input: Fragment, order: WantedOrder | undefined): Fragment {
    if (!order || input.site === 'driver') return input;
    const { rows = Infinity, within = [] } = order;
    const known = within.filter((key) => [...columnsIn([key])].every((column) => outputSet(node).has(column)));
    if (known.length > 0) return this.exchanges.grouped(input, known);
    const sorted = rows < Infinity ? { ...input, plan: { ...node, input: input.plan } } : input;
    return this.#first(rows, sorted, 'a sort compares all rows');
  }

  /** Gathers the first rows of each task. */
  #first(count: number, input: Fragment, reason: string): Fragment {
    if (input.site === 'driver' || count === Infinity) return this.exchanges.gather(input, reason);
    const plan: Plan = { kind: 'limit', input: input.plan, offset: 0, count };
    return this.exchanges.gather({ ...input, plan, rows: Math.min(input.rows, count) }, reason);
  }

  #shared(node: SharedScan): Fragment {
    const { source, isStored, fragment } = this.#sources(node.source);
    if (!isStored) return { ...fragment, plan: { ...node, source } };
    const renamed = node.columns.map((column, at) => [node.source.columns[at], column] as const);
    const definitions = renamed.map(([from, column]) => ({ column, expr: ref(from) }));
    return { ...readAgain(fragment, renamed), partitioning: withAliases(fragment.partitioning, definitions) };
  }

  /**
   * Readers in different stages must see the same rows, so a shared source ends in an exchange. One that has an order
   * stays as it is, since the threads that scan a table keep none.
   */
  readonly #sources = oncePerSource(({ plan, columns }) => {
    const { exchanges } = this;
    const placed = this.place(plan, columns, {});
    const source = { plan: placed.plan, columns };
    const isSorted = placed.site === 'driver' && isOrdered(plan) && !hasVolatile(plan);
    if (isSorted || dependenciesOf(plan).size > 0) return { source, isStored: false, fragment: placed };
    const isLarge = placed.site === 'executors' && bytesOf(placed) > trivialBytes(this.options.sizes);
    const keys = placed.partitioning.flatMap((equal) => columns.map(ref).find((key) => isAmong(key, equal)) ?? []);
    const fragment = isLarge ? exchanges.hash(placed, keys) : exchanges.store(placed, 'a shared relation is small');
    return { source, isStored: true, fragment };
  });
}
