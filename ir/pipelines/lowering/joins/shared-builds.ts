import type { Column, Expr } from '../../../expressions/expression.ts';
import { columnsIn } from '../../../expressions/traverse.ts';
import { PlanMerger } from '../../../plans/merge.ts';
import { hasVolatile } from '../../../plans/properties.ts';
import { outputColumns, outputSet } from '../../../plans/traverse.ts';
import type { BuildRequest, JoinBuildSide } from './build.ts';

/** A build is compared with no more than this many others, so that a long union takes no quadratic time. */
const MOST_RIVALS = 32;

/** The join stores of a query so far. A later join that would store the same rows in the same way probes one of them. */
export class SharedBuilds {
  readonly #builds: { readonly request: BuildRequest; readonly side: JoinBuildSide }[] = [];

  /** Offers a build side once its probe side is lowered. Before that, a second probe could be in the same pipeline. */
  add(request: BuildRequest, side: JoinBuildSide): void {
    if (side.isCoded || !isSelfContained(request) || this.#builds.some((known) => known.side.store === side.store))
      return;
    this.#builds.push({ request, side });
    if (this.#builds.length > MOST_RIVALS) this.#builds.shift();
  }

  find(request: BuildRequest): JoinBuildSide | undefined {
    for (const { request: known, side } of this.#builds) {
      if (known.countsMatches !== request.countsMatches || known.hasResidual !== request.hasResidual) continue;
      const merger = new PlanMerger();
      if (!merger.merge(known.plan, request.plan) || !merger.sameExprs(keysOf(known), keysOf(request))) continue;
      const wanted = outputColumns(request.plan).filter((column) => request.demand.columns.has(column));
      const bindings = new Map<Column, Expr>();
      for (const column of wanted) {
        const value = side.bindings.get(merger.columnFor(column));
        if (value) bindings.set(column, value);
      }
      const isAlike =
        bindings.size === wanted.length &&
        wanted.length === side.bindings.size &&
        known.keys.every(({ nullsMatch }, at) => nullsMatch === request.keys[at].nullsMatch);
      if (isAlike && isSelfContained(request)) return { ...side, bindings, joined: undefined };
    }
    return undefined;
  }
}

const keysOf = ({ keys }: BuildRequest): Expr[] => keys.map(({ build }) => build);

/** The probe leaves no flags in the store, and no key set of another join drops some of its rows. */
function isSelfContained({ plan, matched, demand }: BuildRequest): boolean {
  const isOwn = (column: Column) => outputSet(plan).has(column);
  const isNarrowed = demand.filters.some(({ keys }) => {
    const read = [...columnsIn(keys)];
    return read.length > 0 && read.every(isOwn);
  });
  return !matched && !isNarrowed && !hasVolatile(plan);
}
