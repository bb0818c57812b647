import { compileUnits } from '../../../../codegen/compile.ts';
import type { CompilationUnit } from '../../../../codegen/units.ts';
import { expected, SinterError } from '../../../../ir/errors.ts';
import { hashOfText } from '../../../../ir/fingerprint.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import { RecentlyUsed } from '../../../recently-used.ts';
import { type Library, libraryFor } from './library.ts';
import { type CompiledFunction, CompiledModule } from './modules.ts';
import { StageCache } from './stage-cache.ts';

/** A query has ten to twenty functions, so this serves over a hundred. A scan's takes tens of kilobytes of the heap. */
const [MAX_FUNCTIONS, MAX_KEY_LENGTHS] = [2048, 2 ** 23];

/**
 * A function goes once this many requests have not asked for it. A range that moves on, such as the times in a log, makes
 * new keys for ever and never returns to the old ones.
 */
export const MAX_IDLE_REQUESTS = 1024;

interface CachedFunction {
  readonly compiled: CompiledFunction;
  /** The number of the latest request for it. */
  request: number;
}

/** Hosts tell of their limits on a module, and on the stack, only through the wording of their messages. */
const TOO_LARGE = /too (large|big|many)|exceeds|maximum|limit|too much recursion|out of memory/i;

/** Does some of the work of compiling, and names the cause if that is beyond the host. */
export function withinHostLimits<T>(compile: () => T): T {
  try {
    return compile();
  } catch (cause) {
    if (cause instanceof SinterError || !(cause instanceof Error) || !TOO_LARGE.test(cause.message)) throw cause;
    const message = `the query is too large to compile (${cause.message}); run it in auto or interpreted mode`;
    throw new SinterError('LIMIT_EXCEEDED', message, { cause });
  }
}

/** The functions that were used most recently, by the keys of their units. */
export class CodeCache {
  readonly library: Library;
  readonly #memory: Memory;
  readonly #stages: StageCache;
  readonly #functions = new RecentlyUsed<CachedFunction>(MAX_FUNCTIONS, MAX_KEY_LENGTHS);
  #requests = 0;
  /** What was too large. Such keys are long, so only hashes are kept: at worst, a clash leaves a query interpreted. */
  readonly #refusals = new RecentlyUsed<SinterError>(MAX_FUNCTIONS);

  constructor(memory: Memory) {
    this.#memory = memory;
    this.library = libraryFor(memory);
    this.#stages = new StageCache(memory, this.library);
  }

  /** The function for each unit. Those that are missing share one new module, since each module has a fixed cost. */
  functionsFor(units: readonly CompilationUnit[], profile: boolean): (unit: CompilationUnit) => CompiledFunction {
    const keyOf = ({ key }: CompilationUnit) => (profile ? `profile ${key}` : key);
    const request = ++this.#requests;
    const found = new Map<string, CachedFunction>();
    const missing = new Map<string, CompilationUnit>();
    for (const unit of units) {
      const key = keyOf(unit);
      const known = this.#functions.get(key);
      if (known) found.set(key, known);
      else if (!missing.has(key)) missing.set(key, unit);
    }
    if (missing.size > 0)
      for (const [unit, compiled] of this.#compileUnlessRefused([...missing.values()], profile))
        found.set(keyOf(unit), this.#functions.set(keyOf(unit), { compiled, request }));
    for (const each of found.values()) each.request = request;
    this.#functions.dropWhile((each) => request - each.request >= MAX_IDLE_REQUESTS);
    return (unit) => expected(found.get(keyOf(unit)), `code of ${unit.name}`).compiled;
  }

  #compileUnlessRefused(units: readonly CompilationUnit[], profile: boolean): [CompilationUnit, CompiledFunction][] {
    const digest = () => units.map(({ key }) => `${key.length}:${hashOfText(key)}`).join();
    const refusal = this.#refusals.isEmpty ? undefined : this.#refusals.get(digest());
    if (refusal) throw refusal;
    try {
      return withinHostLimits(() => this.#compile(units, profile));
    } catch (error) {
      if (error instanceof SinterError && error.code === 'LIMIT_EXCEEDED') this.#refusals.set(digest(), error);
      throw error;
    }
  }

  #compile(units: readonly CompilationUnit[], profile: boolean): [CompilationUnit, CompiledFunction][] {
    const { shared: sharedMemory, isChecked: checked } = this.#memory;
    const [{ binary, entries, host }, stages] = this.#stages.importing((importOf) =>
      compileUnits(
        units,
        { profile, sharedMemory, checked, named: false, importOf: checked ? undefined : importOf },
        (builder, linkage) => ({ ...linkage, binary: builder.binary() }),
      ),
    );
    const module = new CompiledModule(this.#memory, this.library, stages, binary, host);
    return [...entries].map(([unit, entry]) => [unit, { ...entry, module }]);
  }
}
