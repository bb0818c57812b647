import { expected, internalError, type SinterError } from '../ir/errors.ts';
import type { HostMathName } from '../ir/expressions/primitives/host-math.ts';
import { isRefusal } from '../ir/functions/scalar/failures.ts';
import type { Store } from '../ir/pipelines/stores.ts';
import type { Template } from '../ir/pipelines/templates/template.ts';
import type { PrebuiltHost } from '../ir/prebuilt/abi.ts';
import {
  type EntryPoint,
  type FrameInput,
  type HostFunction,
  INPUT_BYTES,
  type MorselRun,
  type Run,
  type RunTimeValue,
  type StoreSlot,
} from './abi/run.ts';
import type { Stage, StageEntry } from './stage.ts';
import type { BranchLabel, Code, Variable } from './wasm/code.ts';
import type { F64 } from './wasm/float.ts';
import { type I32, type I64, i32 } from './wasm/int.ts';
import { type MemoryCell, memory } from './wasm/memory.ts';
import type { ModuleBuilder, WasmRoutine } from './wasm/module.ts';
import type { WasmValue } from './wasm/value.ts';

/** What the functions of one module share. */
export interface ModuleContext {
  readonly module: ModuleBuilder;
  /** The imports by name. */
  readonly host: Map<string, HostFunction>;
  /** Count the rows that leave each operator. */
  readonly profile: boolean;
  /** A stage's function, by the name that it has in this module. */
  entryOf(stage: Stage): StageEntry;
}

/** What an exported function is generated from. */
export interface KernelSource {
  readonly name: string;
  readonly template: Template;
  readonly parameters: readonly string[];
  emit(kernel: Kernel, args: I32[]): void;
}

interface InputFrame<R> {
  readonly address: I32;
  readonly inputs: FrameInput<R>[];
}

/** A function under construction: its code, and its ties to the run that will call it. */
export class Kernel {
  readonly code: Code;
  hasSlowRows: EntryPoint['hasSlowRows'] = false;
  needsOrder: EntryPoint['needsOrder'] = false;
  /** It may be suspended in the middle of a row. */
  hasLongRows = false;
  /** The exported function: this one, or the one that it is a subroutine of. */
  readonly entry: Kernel;
  /** The function that calls this one, if this has a morsel's frame of its own. */
  caller: Kernel | undefined;
  /** While the formula of a `try` is emitted: where to go on a bad value, and in place of a call of JavaScript. */
  attempt: { readonly failed: BranchLabel; readonly unsure: BranchLabel } | undefined;
  private readonly context: ModuleContext;
  private readonly template: Template;
  private readonly morselFrame: InputFrame<MorselRun>;
  private threadFrame: InputFrame<Run>;
  private readonly made = new Map<unknown, unknown>();
  private openLoops = 0;

  private constructor(
    context: ModuleContext,
    template: Template,
    code: Code,
    morsel: I32,
    thread: I32,
    entry?: Kernel,
  ) {
    this.entry = entry ?? this;
    this.context = context;
    this.template = template;
    this.code = code;
    this.morselFrame = { address: morsel, inputs: entry?.morselFrame.inputs ?? [] };
    this.threadFrame = { address: thread, inputs: entry?.threadFrame.inputs ?? [] };
  }

  static define(context: ModuleContext, { name: hint, template, parameters, emit }: KernelSource): EntryPoint {
    const { module } = context;
    let defined: Kernel | undefined;
    const name = module.define(hint, ['morsel', 'thread', ...parameters], (code, [morsel, thread, ...args]) => {
      defined = new Kernel(context, template, code, morsel, thread);
      emit(defined, args);
      return undefined;
    });
    module.export(name);
    const { morselFrame, threadFrame, hasSlowRows, needsOrder } = expected(defined, name);
    return { name, inputs: morselFrame.inputs, threadInputs: threadFrame.inputs, hasSlowRows, needsOrder };
  }

  static defineStage(context: ModuleContext, { name: hint, parameters, emit }: Stage): StageEntry {
    let defined: Kernel | undefined;
    const name = context.module.define(hint, ['morsel', 'thread', ...parameters], (code, [morsel, thread, ...args]) => {
      defined = new Kernel(context, { stores: [] }, code, morsel, thread);
      return emit(defined, args);
    });
    const { morselFrame, threadFrame } = expected(defined, name);
    return { name, inputs: morselFrame.inputs, threadInputs: threadFrame.inputs };
  }

  /** Calls a stage, whose frames become parts of this function's. `view` is the morsel as the stage sees it, if the call will be made. */
  callStage(stage: Stage, view: RunTimeValue<MorselRun | undefined>, args: readonly I32[]): I32 {
    const { name, inputs, threadInputs } = this.context.entryOf(stage);
    this.morselFrame.inputs.push({ type: 'stage', count: inputs.length, read: view });
    const append = <R>(frame: InputFrame<R>, added: readonly FrameInput<R>[]) =>
      frame.address.add((frame.inputs.push(...added) - added.length) * INPUT_BYTES);
    const frames = [append(this.morselFrame, inputs), append(this.threadFrame, threadInputs)];
    return this.context.module.callTyped(this.code, name, i32(0), [...frames, ...args]);
  }

  /** Defines a function of one argument that reads the same frames, and returns what emits a call of it. */
  subroutine(hint: string, parameter: string, body: (kernel: Kernel, argument: I32) => void): (argument: I32) => void {
    const { context, template, entry } = this;
    const name = context.module.define(hint, ['morsel', 'thread', parameter], (code, [morsel, thread, argument]) => {
      body(new Kernel(context, template, code, morsel, thread, entry), argument);
      return undefined;
    });
    return (argument) =>
      context.module.callByName(this.code, name, this.morselFrame.address, this.threadFrame.address, argument);
  }

  /** Defines a function that shares the thread's frame, and is given a frame with its own `inputs` at each call. */
  framedSubroutine(hint: string, parameters: readonly string[], body: (kernel: Kernel, args: I32[]) => void) {
    const { context, template, threadFrame } = this;
    let inputs: readonly FrameInput<MorselRun>[] = [];
    const name = context.module.define(hint, ['morsel', 'thread', ...parameters], (code, [morsel, thread, ...args]) => {
      const kernel = new Kernel(context, template, code, morsel, thread);
      kernel.caller = this;
      kernel.threadFrame = { address: thread, inputs: threadFrame.inputs };
      ({ inputs } = kernel.morselFrame);
      body(kernel, args);
      return undefined;
    });
    const call = (frame: I32, args: readonly I32[]) =>
      context.module.callByName(this.code, name, frame, threadFrame.address, ...args);
    return { inputs, call };
  }

  /** The slot in which a run has its own counterpart of one of the template's stores. */
  slotOf(store: Store): StoreSlot {
    const number = this.template.stores.indexOf(store);
    if (number < 0) throw internalError(`store ${store.name} is not in its template`);
    return { kind: 'store', number };
  }

  input(name: string, read: RunTimeValue<number>): I32 {
    return this.load(this.morselFrame, name, { type: 'i32', read }, memory.i32);
  }

  input64(name: string, read: RunTimeValue<bigint>): I64 {
    return this.load(this.morselFrame, name, { type: 'i64', read }, memory.i64);
  }

  inputFloat(name: string, read: RunTimeValue<number>): F64 {
    return this.load(this.morselFrame, name, { type: 'f64', read }, memory.f64);
  }

  /** An input that is the same for all morsels, but may differ between threads. */
  threadInput(name: string, read: (run: Run) => number): I32 {
    return this.load(this.threadFrame, name, { type: 'i32', read }, memory.i32);
  }

  /** An input gets its place in the frame only if code uses it. */
  private load<T extends WasmValue, R>(
    { address, inputs }: InputFrame<R>,
    name: string,
    input: FrameInput<R>,
    cell: (address: I32, offset: number) => MemoryCell<T>,
  ): T {
    const placed = () => cell(address, (inputs.push(input) - 1) * INPUT_BYTES).value;
    return this.invariant(
      name,
      cell(address, 0).value.like((m) => placed().build(m)),
    );
  }

  /** Computes a value once, at the start of the function. */
  invariant<T extends WasmValue>(name: string, value: T): T {
    return this.code.hoist(name, value);
  }

  /** Makes something once for each key in this function. */
  once<T>(key: unknown, make: () => T): T {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as T;
  }

  /** The address of working memory, which starts as zeros and lasts until the pipeline ends. */
  scratch(name: string, bytes: number | ((run: Run) => number)): I32 {
    const owner = {};
    return this.threadInput(name, (run) => run.scratch(owner, typeof bytes === 'number' ? bytes : bytes(run)));
  }

  /** A variable that starts as 0, and goes from each call of the function to the next on the same thread. */
  persistent(name: string): Variable<I32> {
    const cell = memory.i32(this.scratch(`${name}.kept`, 4));
    const variable = this.code.variable(name, cell.value);
    this.code.inEpilogue(() => this.code.store(cell, variable));
    return variable;
  }

  /** The address of constant bytes. */
  bytes(name: string, content: ArrayBufferView): I32 {
    return this.once(content, () => this.threadInput(name, (run) => run.shared(content)));
  }

  call<Result extends WasmValue>(routine: WasmRoutine<Result>, ...args: I32[]): Result {
    return this.context.module.call(this.code, routine, ...args);
  }

  callMath(name: HostMathName, args: readonly F64[]): F64 {
    return this.context.module.callMath(this.code, name, args);
  }

  get module(): ModuleBuilder {
    return this.context.module;
  }

  /** Offers a function of the host to the prebuilt functions that this module calls. */
  provide(name: keyof PrebuiltHost, host: HostFunction): void {
    this.context.host.set(name, host);
  }

  /** Calls out to JavaScript. Calls with the same `key` share an import. */
  callHost(key: unknown, hint: string, host: HostFunction, argument: I32 = i32(0)): void {
    const imports = this.once(Kernel, () => new Map<unknown, string>());
    const name = imports.get(key) ?? this.context.module.import(hint);
    imports.set(key, name);
    this.context.host.set(name, host);
    this.context.module.callByName(this.code, name, argument);
  }

  /** Has this thread fill the block of a paged segment, for the rows that `wanted` tells of (see `WantedRows`). */
  readPages(block: I32, wanted: readonly I32[]): void {
    this.code.when(this.context.module.callEnvironment(this.code, 'read_pages', [block, ...wanted]).not(), () => {
      this.callHost('pages', 'fail:pages', (run, address) => run.failPages(address >>> 0), block);
      this.code.unreachable();
    });
  }

  /** Marks a round of a loop that one row may make very many of. After a morsel's worth, the function is suspended. */
  countRound(): void {
    if (this.entry.hasLongRows) this.code.when(this.addRound().not(), () => this.suspend());
  }

  /** A loop that only a jump out of its body ends. Nothing foretells its rounds, so they are always counted. */
  unboundedLoop(name: string, body: () => void): void {
    this.entry.hasSlowRows = true;
    // Asyncify slows down each loop that holds a suspension, so this stands in an outer one.
    this.code.loop('time_slice', (resume) => {
      this.code.loop(name, (again) => {
        this.openLoops++;
        body();
        this.openLoops--;
        again.jumpIf(this.addRound());
      });
      this.suspend();
      resume.jump();
    });
  }

  /** Within an unbounded loop, marks work that takes about as long as this many plain rounds. */
  countWork(rounds: I32): void {
    if (this.openLoops > 0) this.rounds.set(this.rounds.add(rounds));
  }

  private get rounds(): Variable<I32> {
    return this.once('rounds', () => this.code.inPrologue(() => this.persistent('rounds')));
  }

  /** Counts a round, and tells whether the function may make another. */
  private addRound(): I32 {
    const { rounds } = this;
    rounds.set(rounds.add(1));
    return rounds.ltU(this.once('morselRows', () => this.threadInput('morselRows', (run) => run.morselRows)));
  }

  private suspend(): void {
    this.rounds.set(i32(0));
    this.context.module.suspend(this.code);
  }

  /** Ends the query with an error where the condition holds. `name` identifies the error. */
  failWhen(condition: I32, name: string, error: () => SinterError): void {
    if (this.attempt && isRefusal(error())) {
      this.attempt.failed.jumpIf(condition);
      return;
    }
    this.code.when(condition, () => {
      this.callHost(name, `fail:${name}`, () => {
        throw error();
      });
      this.code.unreachable();
    });
  }

  /** In a checked build, asserts what an emitter relies on. */
  insist(condition: I32, claim: string): void {
    if (this.code.isChecked)
      this.failWhen(condition.not(), claim, () => internalError(`generated code broke a rule: ${claim}`));
  }

  /** In a profiled run, adds to the rows that left a stage: the source, which is 0, or an operator. */
  countRows(stage: number, rows: I32): void {
    if (!this.context.profile) return;
    const counter = memory.i64(this.threadInput('counter', (run) => run.counter(stage)));
    this.code.store(counter, counter.value.add(rows.to(64)));
  }
}
