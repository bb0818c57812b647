import { importCompiler } from './load.ts';

/** The compiler's own code, Binaryen included. It is slow to import, and all instances in a process share one copy. */
class CompilerModule {
  #isLoaded = false;

  get isLoaded(): boolean {
    return this.#isLoaded;
  }

  async load(): ReturnType<typeof importCompiler> {
    const module = await importCompiler();
    this.#isLoaded = true;
    return module;
  }
}

export const COMPILER_MODULE = new CompilerModule();
