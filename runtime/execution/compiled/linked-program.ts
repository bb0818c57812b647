import type { Variant } from '../../../codegen/scan/variant.ts';
import { type CompilationUnit, type Functions, type RunKind, type StoreRole, unitsOf } from '../../../codegen/units.ts';
import { expected } from '../../../ir/errors.ts';
import type { Pipeline, Program } from '../../../ir/pipelines/program.ts';
import type { Store } from '../../../ir/pipelines/stores.ts';
import type { CodeCache } from './code-cache.ts';
import type { KnownFrame } from './frames.ts';
import type { CompiledFunction } from './modules.ts';

/** A pipeline's functions, and what its runs leave for the next. */
export interface LinkedPipeline extends Functions<string, CompiledFunction> {
  /** For a scan, the latest frame of each row group. */
  readonly frames: KnownFrame[];
  /** How long its morsels took the last time. */
  latestWorkMs?: number;
  /** A scan's function for formats that were not known beforehand. */
  compileVariant(variant: Variant): CompiledFunction;
}

export type StoreFunctions = Functions<StoreRole, CompiledFunction>;

/** A program with the code for all its steps. It lasts as long as the program's plan is cached. */
export class LinkedProgram {
  readonly #pipelines = new Map<Pipeline, LinkedPipeline>();
  readonly #stores = new Map<Store, StoreFunctions>();

  constructor(program: Program, kind: RunKind, profile: boolean, cache: CodeCache) {
    const { pipelines, stores, all } = unitsOf(program, kind);
    const functionOf = cache.functionsFor(all, profile);
    const link = <Role>(units: Functions<Role, CompilationUnit>): Functions<Role, CompiledFunction> => ({
      arguments: units.arguments,
      byRole: new Map([...units.byRole].map(([role, unit]) => [role, functionOf(unit)])),
    });
    for (const [pipeline, units] of pipelines) {
      const linked = link(units);
      const byVariant = new Map(linked.byRole);
      const compileVariant = (variant: Variant) => {
        const unit = byVariant.has(variant.key) ? undefined : units.unitFor(variant);
        if (unit) byVariant.set(variant.key, cache.functionsFor([unit], profile)(unit));
        return expected(byVariant.get(variant.key), 'code of a variant');
      };
      this.#pipelines.set(pipeline, { ...linked, frames: [], compileVariant });
    }
    for (const [store, units] of stores) this.#stores.set(store, link(units));
  }

  pipeline(pipeline: Pipeline): LinkedPipeline {
    return expected(this.#pipelines.get(pipeline), 'code of a pipeline');
  }

  store(store: Store): StoreFunctions {
    return expected(this.#stores.get(store), `code of ${store.name}`);
  }
}
