import { memory } from './memory.ts';
import { ModuleBuilder } from './module.ts';

/**
 * Emits a small module and throws it away. V8 compiles each of Binaryen's functions at its first call, and those that
 * write a binary are huge. This way the event loop can run between that and the compiling of the first query.
 */
export function rehearse(): void {
  const builder = new ModuleBuilder(false, false);
  try {
    const name = builder.define('count', ['end'], (code, [end]) => {
      code.for('address', 0, end, 4, (address) => code.store(memory.i32(address), address));
      return end;
    });
    builder.export(name);
    builder.binary();
  } finally {
    builder.dispose();
  }
}
