import type { Run } from '../../../../codegen/abi/run.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';

type Controls = Record<`asyncify_${'start' | 'stop'}_${'unwind' | 'rewind'}`, (stack?: number) => void> & {
  asyncify_get_state(): number;
};

const [UNWINDING, REWINDING] = [1, 2];

/** A saved stack starts with the addresses of its next byte and of its end. */
const STACK_HEADER_BYTES = 8;

/** Saving a local takes more than two bytes of code, and at most 16 of the stack. No function is recursive. */
const STACK_BYTES_PER_CODE_BYTE = 8;

/**
 * Lets the main thread leave a function in the middle of a long row, and come back to it. Binaryen's Asyncify pass has
 * given the module the code that saves and restores its locals.
 */
export class Suspension {
  private readonly memory: Memory;
  private readonly controls: Controls;
  private readonly stackBytes: number;

  constructor(memory: Memory, exports: WebAssembly.Exports, codeBytes: number) {
    this.memory = memory;
    this.controls = exports as Controls;
    this.stackBytes = STACK_HEADER_BYTES + STACK_BYTES_PER_CODE_BYTE * codeBytes;
  }

  /** What the code calls to suspend itself. It makes the same call again when it is resumed. */
  suspend(run: Run): void {
    if (this.controls.asyncify_get_state() === REWINDING) {
      this.controls.asyncify_stop_rewind();
      return;
    }
    const stack = run.scratch(this, this.stackBytes);
    this.memory.view.setUint32(stack, stack + STACK_HEADER_BYTES, true);
    this.memory.view.setUint32(stack + 4, stack + this.stackBytes, true);
    this.controls.asyncify_start_unwind(stack);
  }

  /** Follows each call, and tells whether that was only suspended. */
  hasLeft(): boolean {
    if (this.controls.asyncify_get_state() !== UNWINDING) return false;
    this.controls.asyncify_stop_unwind();
    return true;
  }

  /** Yields, and then repeats the call, for as long as that says that it was suspended again. */
  *resuming(run: Run, call: () => boolean): Iterable<0> {
    do {
      yield 0;
      this.controls.asyncify_start_rewind(run.scratch(this, this.stackBytes));
    } while (call());
  }
}
