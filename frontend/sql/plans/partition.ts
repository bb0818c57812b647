import { ref } from '../../../ir/expressions/build.ts';
import { ExprIndex, sameExprs } from '../../../ir/expressions/equality.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { Accumulate, WindowPartition } from '../../../ir/functions/definition.ts';
import { comparable } from '../../../ir/functions/typing/comparison.ts';
import { windowPositions } from '../../../ir/plans/build.ts';
import type { Ordering, Plan, SortKey } from '../../../ir/plans/plan.ts';
import { type Span, spanBounds, type WindowCall } from '../../../ir/plans/window.ts';
import { INTEGER } from '../../../ir/types.ts';
import { Aggregations } from './aggregations.ts';
import { comparableKeys, sameOrder } from './sort-keys.ts';

/** A window node that is still collecting its calls. */
export class SortedPartition implements WindowPartition {
  readonly #positions = windowPositions();
  readonly #calls: WindowCall[] = [];
  readonly #fetched = new ExprIndex<Column>();
  readonly #frames = new ExprIndex<Aggregations>();
  readonly #searches = { row: new ExprIndex<Column>(), count: new ExprIndex<Column>() };
  readonly row = ref(this.#positions.row);
  readonly size = ref(this.#positions.size);
  readonly peerStart = ref(this.#positions.peerStart);
  readonly peerEnd = ref(this.#positions.peerEnd);
  readonly peerGroup = ref(this.#positions.peerGroup);

  constructor(
    readonly partitionBy: readonly Expr[],
    readonly orderBy: readonly SortKey[],
  ) {}

  fetch(value: Expr, at: Expr): Expr {
    const known = this.#fetched.find([value, at]);
    if (known) return ref(known);
    const column = { name: 'fetched', type: value.type };
    this.#calls.push({ kind: 'fetch', column, value, at });
    this.#fetched.add([value, at], column);
    return ref(column);
  }

  seek(value: Expr, target: Expr, past: boolean, { descending, nullsFirst }: Ordering): Expr {
    const known = this.#calls.find(
      (call) => call.kind === 'seek' && call.past === past && sameExprs([call.value, call.target], [value, target]),
    );
    if (known?.kind === 'seek') return ref(known.column);
    const column = { name: 'bound', type: INTEGER };
    this.#calls.push({ kind: 'seek', column, value, target, past, descending, nullsFirst });
    return ref(column);
  }

  over(...spans: Span[]): Accumulate {
    return this.tally(undefined, spans);
  }

  /** Aggregates a frame; with a place, one of its rows for each. */
  tally(place: Expr | undefined, spans: readonly Span[]): Accumulate {
    const key = [...spanBounds(spans), ...(place ? [place] : [])];
    const known = this.#frames.find(key);
    const aggregations = known ?? new Aggregations();
    if (!known) {
      this.#frames.add(key, aggregations);
      this.#calls.push({ kind: 'frame', spans, aggregations: aggregations.list, place });
    }
    return (accumulator, ...operands) => aggregations.add(accumulator, operands);
  }

  search(place: Expr, spans: readonly Span[], finds: 'row' | 'count', target: Expr): Expr {
    const key = [...spanBounds(spans), place, target];
    const known = this.#searches[finds].find(key);
    if (known) return ref(known);
    const column = { name: finds, type: INTEGER };
    this.#calls.push({ kind: 'search', column, spans, place, finds, target });
    this.#searches[finds].add(key, column);
    return ref(column);
  }

  /** The finished node, whose partitions are further divided by the keys of a grouping. */
  applyTo(input: Plan, groupKeys: readonly Expr[] = []): Plan {
    const partitionBy = [...groupKeys, ...this.partitionBy].map(comparable);
    const orderBy = comparableKeys(this.orderBy);
    return { kind: 'window', input, partitionBy, orderBy, positions: this.#positions, calls: this.#calls };
  }
}

/** The window in the list, and past `after`, that sorts like this. It is added if there is none. */
export function sortedPartition(
  windows: SortedPartition[],
  partitionBy: readonly Expr[],
  orderBy: readonly SortKey[],
  after?: SortedPartition,
): SortedPartition {
  const known = windows
    .slice(after ? windows.indexOf(after) + 1 : 0)
    .find((other) => sameExprs(other.partitionBy, partitionBy) && sameOrder(other.orderBy, orderBy));
  if (!known) windows.push(new SortedPartition(partitionBy, orderBy));
  return known ?? windows[windows.length - 1];
}
