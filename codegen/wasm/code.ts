import type binaryen from 'binaryen';
import { expected } from '../../ir/errors.ts';
import { ACCESS_CHECKS, buildAddress, originsOf } from './checks.ts';
import { type I32, Int, i32 } from './int.ts';
import { Lifetimes } from './lifetimes.ts';
import type { MemoryCell } from './memory.ts';
import { type ExpressionFactory, settled, type WasmType, type WasmValue } from './value.ts';
import { type IntShape, Vec } from './vec.ts';

/** A local that can be assigned again. */
export type Variable<T extends WasmValue> = T & { set(value: T): void };

/** The end of a block, or the start of a loop. */
export interface BranchLabel {
  jump(): void;
  jumpIf(condition: I32): void;
}

export interface Local {
  readonly name: string;
  readonly type: WasmType;
}

/** Names come from users' tables and columns, so they are cut down to characters that mean nothing in WAT. */
export const safeName = (name: string): string => name.replace(/[^\w.:+=<>*/()-]+/g, '_').slice(0, 120) || '_';

/** Hands out each name once, numbering the repeats. */
export class UniqueNames {
  private readonly uses = new Map<string, number>();

  claim(hint: string): string {
    const name = safeName(hint);
    const use = (this.uses.get(name) ?? 0) + 1;
    this.uses.set(name, use);
    return use === 1 ? name : `${name}#${use}`;
  }
}

/** The body of one function, written statement by statement in the order in which it runs. */
export class Code {
  readonly locals: Local[] = [];
  /** This is part of a checked build. */
  readonly isChecked: boolean;
  /** The name of the latest loop, which tells a failed check's place. */
  latestLoop = '';
  lifetimes = new Lifetimes();
  private liveModule: binaryen.Module | undefined;
  private readonly typeOf: (type: WasmType) => binaryen.Type;
  private readonly labels: UniqueNames | undefined;
  private labelCount = 0;
  private readonly constants = new Map<string, Vec>();
  private readonly prologue: binaryen.ExpressionRef[] = [];
  private readonly epilogue: binaryen.ExpressionRef[] = [];
  private statements: binaryen.ExpressionRef[] = [];

  /** Names take time, so labels are just numbered unless the code is `named` for people to read. */
  constructor(module: binaryen.Module, typeOf: (type: WasmType) => binaryen.Type, named: boolean) {
    this.labels = named ? new UniqueNames() : undefined;
    this.isChecked = ACCESS_CHECKS.has(module);
    this.liveModule = module;
    this.typeOf = typeOf;
  }

  private get module(): binaryen.Module {
    return expected(this.liveModule, 'unfinished function');
  }

  /** All statements, the hoisted ones first. */
  get body(): binaryen.ExpressionRef[] {
    return [...this.prologue, ...this.statements, ...this.epilogue];
  }

  /** Drops what a finished function has no use for. Its inputs are closures, which keep this alive in the code cache. */
  forget(): void {
    this.liveModule = undefined;
    this.lifetimes = new Lifetimes();
    this.locals.length = 0;
    this.constants.clear();
  }

  emit(statement: ExpressionFactory): void {
    this.lifetimes.enter('statement');
    this.statements.push(statement(this.module));
    this.lifetimes.leave();
  }

  /** A new local of the same kind as `prototype`. Parameters are declared first. */
  declare<T extends WasmValue>(name: string, prototype: T): Variable<T> {
    const index = this.locals.push({ name, type: prototype.type }) - 1;
    const type = this.typeOf(prototype.type);
    const local = prototype.like((m) => this.lifetimes.use(index, m.local.get(index, type))) as Variable<T>;
    local.set = (value) => this.emit((m) => this.lifetimes.use(index, m.local.set(index, value.build(m))));
    return local;
  }

  variable<T extends WasmValue>(name: string, initial: T): Variable<T> {
    const variable = this.declare(name, initial);
    this.lifetimes.begin(this.locals.length - 1);
    variable.set(initial);
    return variable;
  }

  /** Computes a value here, once. */
  let<T extends WasmValue>(name: string, value: T): T {
    if (value.settled) return value;
    const based = value instanceof Int && value.based;
    if (based) return this.let<Int>(name, based.offset).add(based.base) as WasmValue as T;
    return this.pin(name, value);
  }

  /** Like `let`, for an address that nothing will be added to, so that its base is not kept apart. */
  address(name: string, value: I32): I32 {
    return this.pin(name, value);
  }

  /** Computes a value once at the start of the function, if it is ever used. */
  hoist<T extends WasmValue>(name: string, value: T): T {
    let local: T | undefined;
    const hoisted = settled(
      value.like((m) => {
        local ??= this.inPrologue(() => this.variable(name, value));
        return local.build(m);
      }),
    );
    if (hoisted instanceof Int)
      hoisted.invariant = { name, sums: new Map(), hoist: (sumName, sum) => this.hoist(sumName, sum) };
    return hoisted;
  }

  /** A vector constant. V8 builds an inline one anew in each round of a loop, so all are hoisted. */
  lanes(shape: IntShape, lanes: readonly (number | bigint)[]): Vec {
    const name = `i${shape}:${lanes.join('.')}`;
    const constant = this.constants.get(name) ?? this.hoist(name, Vec.constant(shape, lanes));
    this.constants.set(name, constant);
    return constant;
  }

  /** Emits statements at the start of the function. */
  inPrologue<T>(emit: () => T): T {
    return this.into('aside', this.prologue, emit);
  }

  /** Emits statements at the end of a function that has no `return`. */
  inEpilogue(emit: () => void): void {
    this.into('aside', this.epilogue, emit);
  }

  /** Keeps this place open while `body` emits what follows it. The body gets the way to add statements here. */
  withPreheader(body: (inPreheader: <T>(emit: () => T) => T) => void): void {
    const [preheader, at]: [binaryen.ExpressionRef[], number] = [[], this.statements.length];
    body((emit) => this.into('aside', preheader, emit));
    this.statements.splice(at, 0, ...preheader);
  }

  store<T extends WasmValue>(cell: MemoryCell<T>, value: T): void {
    this.emit(cell.write(value));
  }

  when(condition: I32, then: () => void, otherwise?: () => void): void {
    if (condition.constant !== undefined) {
      (condition.constant === 0n ? otherwise : then)?.();
      return;
    }
    this.emit((m) => m.if(condition.build(m), this.nested(null, then), otherwise && this.nested(null, otherwise)));
  }

  /** A labelled block of code that the body can leave early. */
  block(name: string, body: (exit: BranchLabel) => void): void {
    const label = this.labels?.claim(name) ?? String(this.labelCount++);
    this.emit(() => this.nested(label, () => body(this.target(label))));
  }

  /** Runs the body once, and again each time that it jumps back. */
  loop<T>(name: string, body: (again: BranchLabel) => T): T {
    this.latestLoop = name;
    const label = this.labels?.claim(name) ?? String(this.labelCount++);
    const results: T[] = [];
    this.emit((m) =>
      m.loop(
        label,
        this.nested(null, () => results.push(body(this.target(label)))),
      ),
    );
    return results[0];
  }

  /** The condition must read variables, not pinned values. It is tested at the bottom, which saves a jump. */
  while(name: string, condition: I32, body: () => void): void {
    this.when(condition, () =>
      this.loop(name, (again) => {
        body();
        again.jumpIf(condition);
      }),
    );
  }

  /** Counts from `from` up to before `to`, both unsigned. */
  for(name: string, from: I32 | number, to: I32 | number, step: number, body: (index: I32) => void): void {
    const index = this.variable(name, typeof from === 'number' ? i32(from) : from);
    const current = settled(index.like(index.build));
    if (this.isChecked && typeof from !== 'number') current.terms = this.pinnedOrigins(from);
    this.while(`each_${name}`, index.ltU(to), () => {
      body(current);
      index.set(index.add(step));
    });
  }

  return(value?: WasmValue): void {
    this.emit((m) => m.return(value?.build(m)));
  }

  unreachable(): void {
    this.emit((m) => m.unreachable());
  }

  copyBytes(to: I32, from: I32, count: I32): void {
    if (this.isChecked)
      this.when(count, () => {
        for (const address of [to, from].flatMap((start) => [start, start.add(count).sub(1)]))
          this.emit((m) => m.drop(buildAddress(m, { address, offset: 0, bytes: 1, isStore: false })));
      });
    this.emit((m) => m.memory.copy(to.build(m), from.build(m), count.build(m)));
  }

  private pin<T extends WasmValue>(name: string, value: T): T {
    const terms =
      this.isChecked && value instanceof Int && value.hasBits(32) && value.terms && this.pinnedOrigins(value);
    const pinned = settled(this.variable(name, value));
    return terms ? Object.assign(pinned, { terms }) : pinned;
  }

  /** The terms of an address as they are now, since variables and memory may change before it is used. */
  private pinnedOrigins(address: I32): I32[] {
    return originsOf(address).map((origin) => (origin.settled ? origin : settled(this.variable('origin', origin))));
  }

  private target(label: string): BranchLabel {
    return {
      jump: () => this.emit((m) => m.br(label)),
      jumpIf: (condition) => this.emit((m) => m.br(label, condition.build(m))),
    };
  }

  private nested(label: string | null, body: () => void): binaryen.ExpressionRef {
    const inner: binaryen.ExpressionRef[] = [];
    this.into('block', inner, body);
    return this.module.block(label, inner);
  }

  private into<T>(kind: 'block' | 'aside', statements: binaryen.ExpressionRef[], emit: () => T): T {
    const outer = this.statements;
    this.statements = statements;
    this.lifetimes.enter(kind);
    const result = emit();
    this.lifetimes.leave();
    this.statements = outer;
    return result;
  }
}
