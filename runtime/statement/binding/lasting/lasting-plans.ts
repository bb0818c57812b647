import type { CatalogInfo } from '../../../../ir/catalog.ts';
import type { Program, ProgramStep } from '../../../../ir/pipelines/program.ts';
import type { Techniques } from '../../../../ir/pipelines/techniques.ts';
import type { Query } from '../../../../ir/plans/plan.ts';
import { rewriteNodes } from '../../../../ir/plans/rewrite.ts';
import type { TableSource } from '../../../../ir/sources/table-source.ts';
import { declaredCatalog } from '../../../../storage/internal/declared.ts';
import type { UserFunctions } from '../../../api/typescript/functions.ts';
import { RecentlyUsed } from '../../../recently-used.ts';
import { StatementBinder, type StatementBinding } from '../binder.ts';
import type { PlanCache } from '../plan-cache.ts';
import { StandInCatalog, type TableStates } from './stand-in-catalog.ts';
import { StandInTable } from './stand-in-table.ts';

type BindArguments = Parameters<StatementBinder['bind']>;

/** The plans of one query, which are made for stand-ins. */
interface Lasting {
  readonly standIns: StandInCatalog;
  readonly binder: StatementBinder;
  /** What each plan was last made into, and for which version of the catalog. */
  readonly instances: WeakMap<Query, { readonly version: string; readonly query: Query }>;
  isPlanning: boolean;
}

interface SeenQuery {
  /** That of the catalog at its first run. */
  readonly version: string;
  lasting?: Lasting;
  /** Stand-ins have not served it. */
  isRefused?: boolean;
}

/**
 * Lets the plans of a repeated query outlast the commits between its runs. A plan relies on its tables' statistics, so
 * the binder forgets it at any change. A query that comes back after one is therefore planned for *stand-ins*, which
 * note what the plan relies on. For as long as that holds, each run only puts its snapshot's tables in their place.
 */
export class LastingPlans {
  readonly #binder: StatementBinder;
  readonly #seen = new RecentlyUsed<SeenQuery>(64, 2 ** 18);

  constructor(
    private readonly functions: UserFunctions,
    private readonly plans: PlanCache,
  ) {
    this.#binder = new StatementBinder(functions);
  }

  async bind(...args: BindArguments): Promise<StatementBinding> {
    const [{ cacheKey }, , { version }, , , answers] = args;
    const seen = this.#seen.get(cacheKey);
    if (seen && seen.version !== version && !seen.isRefused && !seen.lasting?.isPlanning) {
      const binding = await this.#bindLasting(seen, args);
      if (binding) return binding;
      seen.isRefused = true;
    }
    const binding = await this.#binder.bind(...args);
    const { statement } = binding;
    if (!seen && statement.kind === 'query' && !statement.asker && answers.size === 0 && !binding.readsFiles)
      this.#seen.set(cacheKey, { version });
    return binding;
  }

  async #bindLasting(seen: SeenQuery, args: BindArguments): Promise<StatementBinding | undefined> {
    const [, , stored, , , , context] = args;
    const catalog = declaredCatalog(stored);
    if (!seen.lasting?.standIns.statesIn(catalog)) {
      const standIns = new StandInCatalog(catalog, seen.lasting?.standIns);
      const binder = new StatementBinder(this.functions, standIns.info);
      seen.lasting = { standIns, binder, instances: new WeakMap(), isPlanning: false };
    }
    const { lasting } = seen;
    lasting.isPlanning = true;
    lasting.standIns.answerFrom(catalog);
    try {
      const binding = await lasting.binder.bind(...args);
      const { statement } = binding;
      if (statement.kind !== 'query' || statement.asker || binding.readsFiles) return undefined;
      const query = this.#instanceOf(await context.optimise(statement.query), lasting, catalog, stored.version);
      return query && { ...binding, statement: { ...statement, query } };
    } finally {
      lasting.standIns.answerFrom(undefined);
      lasting.isPlanning = false;
    }
  }

  /** Runs on other snapshots may have had the stand-ins promise more meanwhile, so each step checks them again. */
  #instanceOf(plan: Query, { standIns, instances }: Lasting, catalog: CatalogInfo, version: string): Query | undefined {
    const known = instances.get(plan);
    if (known?.version === version) return known.query;
    const states = standIns.statesIn(catalog);
    if (!states) return undefined;
    const query: Query = {
      ...plan,
      plan: rewriteNodes(plan.plan, (node) =>
        node.kind === 'scan' ? { ...node, table: stateOf(node.table, states) } : node,
      ),
    };
    const lower = (techniques: Techniques): Program | undefined => {
      if (!standIns.statesIn(catalog)) return undefined;
      const before = standIns.answerFrom(catalog);
      try {
        const program = this.plans.lowered(plan, techniques);
        return { ...program, steps: scanning(program.steps, states) };
      } finally {
        standIns.answerFrom(before);
      }
    };
    instances.set(plan, { version, query });
    return this.plans.adopt(query, lower);
  }
}

const stateOf = (table: TableSource, states: TableStates): TableSource =>
  (table instanceof StandInTable && states.get(table)) || table;

function scanning(steps: readonly ProgramStep[], states: TableStates): ProgramStep[] {
  return steps.map((step) => {
    if (step.kind === 'repeat') return { ...step, steps: scanning(step.steps, states) };
    if (step.kind !== 'pipeline' || step.source.kind !== 'scan') return step;
    return { ...step, source: { ...step.source, table: stateOf(step.source.table, states) } };
  });
}
