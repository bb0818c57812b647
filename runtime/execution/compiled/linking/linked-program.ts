import { type Variant, variantsOf } from '../../../../codegen/scan/variant.ts';
import {
  type CompilationUnit,
  type Functions,
  type PipelineUnits,
  type RunKind,
  type StoreRole,
  unitsOf,
} from '../../../../codegen/units.ts';
import { expected } from '../../../../ir/errors.ts';
import type { Pipeline, PipelineSource, Program } from '../../../../ir/pipelines/program.ts';
import type { Store } from '../../../../ir/pipelines/stores.ts';
import type { SlotArguments } from '../../../../ir/pipelines/templates/slots.ts';
import { pushdownOf, survivesPruning } from '../../row-groups.ts';
import type { ScanSchedule } from '../scan-schedule.ts';
import type { CodeCache } from './code-cache.ts';
import type { CompiledFunction } from './modules.ts';

/** A pipeline's functions, and what its runs leave for the next. */
export interface LinkedPipeline extends Functions<string, CompiledFunction> {
  /** For a scan, that of its latest run. */
  schedule: ScanSchedule | undefined;
  /** For a scan whose zone maps rule out row groups, the rows of the others. */
  readonly mostRows: number | undefined;
  /** How long its morsels took the last time. */
  latestWorkMs?: number;
  /** A scan's function for some formats, which is compiled now if they were not expected. */
  functionFor(variant: Variant): CompiledFunction;
}

export interface StoreFunctions {
  readonly arguments: SlotArguments;
  /** Absent if the store needs none for that role. */
  functionFor(role: StoreRole): CompiledFunction | undefined;
}

/** A program with the code that its steps are expected to need. It lasts as long as the program's plan is cached. */
export class LinkedProgram {
  readonly #pipelines = new Map<Pipeline, LinkedPipeline>();
  readonly #stores = new Map<Store, StoreFunctions>();

  constructor(program: Program, kind: RunKind, profile: boolean, cache: CodeCache) {
    const { pipelines, stores, all } = unitsOf(program, kind);
    const scans = new Map([...pipelines].map(([pipeline, units]) => [pipeline, pruned(pipeline.source, units)]));
    const unused = new Set([...scans.values()].flatMap((scan) => scan?.unused ?? []));
    const early = new Set(all.filter((unit) => !unit.isUnlikely && !unused.has(unit)));
    const earlyFunctionOf = cache.functionsFor([...early], profile);
    const link = <Role>(units: Functions<Role, CompilationUnit>) =>
      new Map([...units.byRole].flatMap(([role, unit]) => (early.has(unit) ? [[role, earlyFunctionOf(unit)]] : [])));
    const compileInto = <Role>(functions: Map<Role, CompiledFunction>, role: Role, unit: CompilationUnit) => {
      const compiled = cache.functionsFor([unit], profile)(unit);
      functions.set(role, compiled);
      return compiled;
    };
    for (const [pipeline, units] of pipelines) {
      const byRole = link(units);
      const byVariant = new Map(byRole);
      const functionFor = (variant: Variant) =>
        byVariant.get(variant.key) ?? compileInto(byVariant, variant.key, units.unitFor(variant));
      this.#pipelines.set(pipeline, {
        arguments: units.arguments,
        byRole,
        schedule: undefined,
        functionFor,
        mostRows: scans.get(pipeline)?.rows,
      });
    }
    for (const [store, units] of stores) {
      const byRole = link(units);
      const functionFor = (role: StoreRole) => {
        const unit = units.byRole.get(role);
        return byRole.get(role) ?? (unit && compileInto(byRole, role, unit));
      };
      this.#stores.set(store, { arguments: units.arguments, functionFor });
    }
  }

  pipeline(pipeline: Pipeline): LinkedPipeline {
    return expected(this.#pipelines.get(pipeline), 'code of a pipeline');
  }

  store(store: Store): StoreFunctions {
    return expected(this.#stores.get(store), `code of ${store.name}`);
  }
}

/** What is left of a scan once its own filters have ruled out row groups. Absent if they rule out none. */
interface PrunedScan {
  readonly rows: number;
  /** The units for formats that occur only in the other groups. One is always left. */
  readonly unused: readonly CompilationUnit[];
}

function pruned(source: PipelineSource, { byRole }: PipelineUnits): PrunedScan | undefined {
  if (source.kind !== 'scan') return undefined;
  const { distinct, byGroup } = variantsOf(source);
  const pushdown = pushdownOf(source, () => []);
  if (byGroup.length < 2 || pushdown.filters.length === 0) return undefined;
  const groups = source.table.rowGroups(source.columns);
  const left = [...groups.keys()].filter((at) => survivesPruning(groups[at], pushdown));
  if (left.length === groups.length) return undefined;
  const needed = new Set(left.flatMap((at) => byGroup[at] ?? []));
  if (needed.size === 0) needed.add(distinct[0]);
  return {
    rows: left.reduce((rows, at) => rows + groups[at].rows, 0),
    unused: distinct.flatMap((variant) => (needed.has(variant) ? [] : (byRole.get(variant.key) ?? []))),
  };
}
