import { SITE, STATUS } from '../../ir/prebuilt/abi.ts';
import { type Native, partsOf } from '../values/native.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, Int, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import type { ModuleBuilder, WasmRoutine } from '../wasm/module.ts';
import type { WasmValue } from '../wasm/value.ts';
import { Output } from './output.ts';

/** What the code of a prebuilt function has besides its operands. A routine that is given its `address` can make its own. */
export class Site {
  constructor(
    readonly code: Code,
    readonly module: ModuleBuilder,
    readonly address: I32,
    /** What the function returns when it has no value. */
    private readonly nothing: WasmValue = i32(0),
  ) {}

  /** The address of the constants that were prepared. */
  get constants(): I32 {
    return this.code.hoist('constants', memory.i32(this.address, SITE.constants).value);
  }

  /** The address of the working memory that the preparation asked for. */
  get scratch(): I32 {
    return this.address.add(SITE.scratch);
  }

  /** Whether an operand is NULL, if the operation accepts that. It is then 0 or empty. */
  isNull(position: number): I32 {
    return memory.i32(this.address, SITE.nulls).value.shrU(position).and(1);
  }

  call<Result extends WasmValue>(routine: WasmRoutine<Result>, ...args: I32[]): Result {
    return this.module.call(this.code, routine, ...args);
  }

  /** Begins a new text, or, in a routine, goes on with the one that its caller has written up to `at`. */
  output(at?: I32): Output {
    return new Output(this.code, this.module, memory.i32(this.address, SITE.arena).value, at);
  }

  /** The address of a new text whose length is known beforehand. */
  allocate(bytes: I32): I32 {
    const output = this.output();
    output.reserve(bytes);
    output.advance(bytes);
    return output.finish().address;
  }

  /**
   * The address of room for this many bytes and 16 more, which holds garbage. It is for use within one row, and cannot
   * hold the result. Asking for more later may move it: the old room then stays readable until the row ends.
   */
  temporary(bytes: I32): I32 {
    const { code, module, address } = this;
    const size = memory.i32(address, SITE.temporaryBytes);
    code.when(size.value.leU(bytes), () => {
      code.store(size, bytes.add(bytes.shrU(1)).add(1024));
      module.callByName(code, module.importOnce('enlarge_temporary'), address);
    });
    return code.let('temporary', memory.i32(address, SITE.temporary).value);
  }

  /** Returns from the function with a value of its result's kind. */
  return(value: Native): void {
    const [first, rest] = partsOf(value);
    if (rest instanceof Int) this.code.store(memory.i64(this.address, SITE.rest), rest.to(64, true));
    this.code.return(first);
  }

  /** Returns from the function with NULL. */
  returnNull(condition: I32 = i32(1)): void {
    this.leave(condition, i32(STATUS.null));
  }

  /** Returns from the function, and leaves the row to its `otherwise`. The reason must not be negative. */
  decline(condition: I32 = i32(1), reason: I32 | number = 0): void {
    this.leave(condition, i32(STATUS.declined).add(reason));
  }

  private leave(condition: I32, status: I32): void {
    this.code.when(condition, () => {
      this.code.store(memory.i32(this.address, SITE.status), status);
      this.code.return(this.nothing);
    });
  }
}
