import type { Stage, StageEntry } from '../../../../codegen/stage.ts';
import { StageBuilder, type StageImport } from '../../../../codegen/stage-builder.ts';
import { identityOf } from '../../../../ir/fingerprint.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import { RecentlyUsed } from '../../../recently-used.ts';
import type { Library } from './library.ts';

/** A format has up to five stages for each set of widths. */
const MAX_STAGES = 2048;

/** The stages that one query was the first to need. */
export interface StageModule extends Library {
  /** What other modules import it as. It also tells modules apart on other threads. */
  readonly name: string;
}

/** The stages of a database's queries, by their keys. */
export class StageCache {
  readonly #stages = new RecentlyUsed<{ readonly entry: StageEntry; readonly module: StageModule }>(MAX_STAGES);

  constructor(
    private readonly memory: Memory,
    private readonly library: Library,
  ) {}

  /**
   * Lends `generate` the way to import stages. Those that are missing are generated on the way, into one new module.
   * Returns what it does, and all the modules that it has imported from.
   */
  importing<T>(generate: (importOf: (stage: Stage) => StageImport) => T): [T, StageModule[]] {
    const builder = new StageBuilder(this.memory.shared);
    const name = `stages:${identityOf(builder)}`;
    const used = new Set<StageModule>();
    try {
      const result = generate((stage) => {
        const known = this.#stages.get(stage.key);
        if (known) used.add(known.module);
        return known ? { from: known.module.name, entry: known.entry } : { from: name, entry: builder.define(stage) };
      });
      if (builder.entries.size > 0) used.add(this.#add(name, builder));
      return [result, [...used]];
    } finally {
      builder.dispose();
    }
  }

  #add(name: string, builder: StageBuilder): StageModule {
    const wasm = new WebAssembly.Module(builder.binary());
    const imports = { env: { memory: this.memory.wasm }, library: this.library.exports };
    const module = { name, wasm, exports: new WebAssembly.Instance(wasm, imports).exports };
    for (const [key, entry] of builder.entries) this.#stages.set(key, { entry, module });
    return module;
  }
}
