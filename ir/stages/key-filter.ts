import { compare, ref } from '../expressions/build.ts';
import { canFail } from '../expressions/domain.ts';
import type { ComparisonOperator, Expr } from '../expressions/expression.ts';
import { hashOfKeys, WORD_HASH } from '../expressions/primitives/hash.ts';
import { columnsIn, isVolatile, substitute } from '../expressions/traverse.ts';
import { join } from '../plans/build.ts';
import type { Plan } from '../plans/plan.ts';
import { outputSet } from '../plans/traverse.ts';
import { INTEGER } from '../types.ts';
import { bytesOf, type Exchanges, type Fragment, type RowFilter, readAgain } from './fragment.ts';
import type { StageSizes } from './sizes.ts';

/** A filter pays if the rows that it thins out have this many times the bytes of its source. */
const FILTER_RATIO = 3;

/** With more keys than there are hashes, nearly every row would pass. */
const HASHES = 2 ** WORD_HASH.bits;
const HASH_BYTES = 4;

/** Exchanges and spilling have other hash functions. */
const FILTER_LEVEL = -2;

/**
 * Sideways information passing between stages, which is also called semi-join reduction. The smaller side of a join runs
 * first and sends its keys ahead, so that rows of the other side that have no match are dropped before they are
 * exchanged. A small side sends the keys themselves. Any other sends the set of their hashes, which is a Bloom filter
 * with one hash function. Either way the test is a semi join, so the engine moves it on into the scan.
 */
export class KeyFilter {
  #isApplied = false;

  constructor(
    /** The smaller side. Once the filter has been applied, this reads an exchange. */
    public source: Fragment,
    private readonly keys: readonly Expr[],
    private readonly operators: readonly ComparisonOperator[],
    private readonly exchanges: Exchanges,
    private readonly sizes: StageSizes,
  ) {}

  /** The filter for rows whose keys are these. Only the first fragment that is worth it gets it. */
  on(keys: readonly Expr[]): RowFilter {
    return { keys, apply: (fragment, own) => this.#apply(fragment, own) };
  }

  #apply(fragment: Fragment, keys: readonly Expr[]): Fragment {
    const { exchanges, source } = this;
    const isSmall = bytesOf(source) <= this.sizes.broadcastBytes;
    const fits = isSmall || source.rows <= Math.min(HASHES, this.sizes.broadcastBytes / HASH_BYTES);
    if (this.#isApplied || bytesOf(fragment) < FILTER_RATIO * bytesOf(source) || !fits) return fragment;
    this.#isApplied = true;
    this.source = isSmall ? exchanges.store(source, 'the rows are few') : exchanges.hash(source, this.keys);
    const copies = new Map([...columnsIn(this.keys)].map((column) => [column, { ...column }]));
    const copy = readAgain(this.source, [...copies]);
    const sent = this.keys.map((key) => substitute(key, (column) => ref(copies.get(column) ?? column)));
    if (isSmall) {
      const terms = keys.map((key, at) => compare(this.operators[at], key, sent[at]));
      return { ...fragment, plan: join('semi', fragment.plan, copy.plan, terms) };
    }
    const column = { name: 'hash', type: INTEGER };
    const definition = { column, expr: hashOfKeys(sent, HASHES, FILTER_LEVEL) };
    const plan: Plan = { kind: 'aggregate', input: copy.plan, keys: [definition], aggregations: [] };
    const hashes = exchanges.broadcast({ ...copy, plan, columns: [column] });
    const term = compare('=', hashOfKeys(keys, HASHES, FILTER_LEVEL), ref(column));
    return { ...fragment, plan: join('semi', fragment.plan, hashes.plan, [term]) };
  }
}

/** Whether a row of an input can be dropped early, if all the node's rows that come of it would be. */
function passesFilters(node: Plan, input: Plan): boolean {
  if (node.kind === 'join') return node.type === 'inner' || (node.type !== 'full' && input === node.left);
  if (node.kind === 'asof') return input === node.left;
  return ['filter', 'compute', 'series', 'sort', 'aggregate'].includes(node.kind);
}

/** Those of a node's filters that one of its inputs can apply. */
export function filtersBelow(node: Plan, input: Plan, filters: readonly RowFilter[]): RowFilter[] {
  if (!passesFilters(node, input)) return [];
  const definitions = node.kind === 'compute' ? node.definitions : node.kind === 'aggregate' ? node.keys : [];
  return filters.flatMap((filter) => {
    const keys = filter.keys.map((key) =>
      substitute(key, (read) => definitions.find(({ column }) => column === read)?.expr),
    );
    const isKnown = [...columnsIn(keys)].every((column) => outputSet(input).has(column));
    return isKnown && !keys.some((key) => canFail(key) || isVolatile(key)) ? [{ ...filter, keys }] : [];
  });
}
