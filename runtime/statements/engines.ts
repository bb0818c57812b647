import { type Program, pipelinesOf } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import type { CompiledEngine } from '../compiled/engine.ts';
import type { Execution, ExecutionOptions } from '../execution.ts';
import { interpret } from '../interpreter/interpret.ts';
import type { Mode } from '../options.ts';
import type { Stats } from '../results/result.ts';

/** The interpreter gets through this many rows in a few milliseconds, which is about what compiling takes. */
const MAX_INTERPRETED_ROWS = 500_000;

/** A way to run programs. */
export interface Engine {
  readonly mode: Stats['mode'];
  run(program: Program, options: ExecutionOptions): Execution;
}

/** The two engines of a database. The compiler is loaded at its first use, because importing Binaryen is slow. */
export class Engines {
  readonly #memory: Memory;
  #compiler: CompiledEngine | undefined;

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  async compiler(): Promise<CompiledEngine> {
    this.#compiler ??= new (await import('../compiled/engine.ts')).CompiledEngine(this.#memory);
    return this.#compiler;
  }

  async choose(mode: Mode, program: Program): Promise<Engine> {
    if (mode === 'interpreted' || (mode === 'auto' && scannedRows(program) <= MAX_INTERPRETED_ROWS)) {
      return { mode: 'interpreted', run: (chosen, options) => interpret(chosen, this.#memory, options) };
    }
    const compiler = await this.compiler();
    return { mode: 'compiled', run: (chosen, options) => compiler.run(chosen, options) };
  }
}

function scannedRows(program: Program): number {
  return pipelinesOf(program.steps).reduce(
    (rows, { source }) => rows + (source.kind === 'scan' ? source.table.rowCount : 0),
    0,
  );
}
