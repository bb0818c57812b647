import { expected, internalError } from '../ir/errors.ts';
import { Kernel, type ModuleContext } from './kernel.ts';
import { LIBRARY } from './library.ts';
import type { Stage, StageEntry } from './stage.ts';
import { ModuleBuilder } from './wasm/module.ts';

/** A stage in another module. */
export interface StageImport {
  readonly from: string;
  readonly entry: StageEntry;
}

/** A module of stages under construction. It costs nothing until it gets one. */
export class StageBuilder {
  /** By the stages' keys. */
  readonly entries = new Map<string, StageEntry>();
  #context: ModuleContext | undefined;

  constructor(private readonly sharedMemory: boolean) {}

  define(stage: Stage): StageEntry {
    const known = this.entries.get(stage.key);
    if (known) return known;
    this.#context ??= {
      module: new ModuleBuilder(this.sharedMemory, false, LIBRARY),
      host: new Map(),
      profile: false,
      entryOf({ name }) {
        throw internalError(`a stage calls ${name}`);
      },
    };
    const entry = Kernel.defineStage(this.#context, stage);
    this.#context.module.export(entry.name);
    this.entries.set(stage.key, entry);
    return entry;
  }

  binary(): Uint8Array<ArrayBuffer> {
    return expected(this.#context, 'stage').module.binary();
  }

  dispose(): void {
    this.#context?.module.dispose();
  }
}
