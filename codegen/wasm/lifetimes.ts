import type binaryen from 'binaryen';
import type { WasmType } from './value.ts';

/** A part of a function. Code that is put `aside` runs at its start or its end, not where it was written. */
interface CodeSpan {
  readonly kind: 'block' | 'statement' | 'aside';
  end: number | undefined;
}

/** A local that is assigned first, and then used only by later statements of the same block. */
interface Lifetime {
  readonly start: number;
  readonly block: CodeSpan;
  readonly depth: number;
  /** The latest statement of that block to use it, which takes in any loop around the use. */
  last: CodeSpan | undefined;
}

/**
 * Follows when each local of a function is in use, so that a function with more of them than a host allows can let
 * them take turns. Any local that does not keep to a {@link Lifetime} has a slot to itself.
 */
export class Lifetimes {
  /** Each instruction that reads or writes a local. */
  readonly uses: binaryen.ExpressionRef[] = [];
  private readonly open: CodeSpan[] = [{ kind: 'block', end: undefined }];
  private readonly lifetimes: (Lifetime | undefined)[] = [];
  private asides = 0;
  private clock = 0;

  enter(kind: CodeSpan['kind']): void {
    if (kind === 'aside') this.asides++;
    this.open.push({ kind, end: undefined });
  }

  leave(): void {
    const span = this.open[this.open.length - 1];
    this.open.pop();
    if (span.kind === 'aside') this.asides--;
    span.end = this.clock++;
  }

  /** The next statement gives a new local its first value. */
  begin(index: number): void {
    const depth = this.open.length;
    const block = this.open[depth - 1];
    if (block.kind === 'block' && this.asides === 0)
      this.lifetimes[index] = { start: this.clock, block, depth, last: undefined };
  }

  use(index: number, instruction: binaryen.ExpressionRef): binaryen.ExpressionRef {
    this.uses.push(instruction);
    const lifetime = this.lifetimes[index];
    if (!lifetime) return instruction;
    lifetime.last = this.open[lifetime.depth];
    if (this.asides > 0 || lifetime.block.end !== undefined || !lifetime.last) this.lifetimes[index] = undefined;
    return instruction;
  }

  /** The slot of each local, and the type of each slot. The parameters keep their places. */
  allocate(locals: readonly { readonly type: WasmType }[]): { slots: number[]; types: WasmType[] } {
    const endOf = (index: number) => this.lifetimes[index]?.last?.end ?? Infinity;
    const byEnd = [...locals.keys()].filter((index) => endOf(index) < Infinity).sort((a, b) => endOf(a) - endOf(b));
    const free: Record<WasmType, number[]> = { i32: [], i64: [], f64: [], v128: [] };
    const slots: number[] = [];
    const types: WasmType[] = [];
    let ended = 0;
    for (const [index, { type }] of locals.entries()) {
      const start = this.lifetimes[index]?.start;
      for (; start !== undefined && ended < byEnd.length && endOf(byEnd[ended]) < start; ended++)
        free[locals[byEnd[ended]].type].push(slots[byEnd[ended]]);
      slots.push((start === undefined ? undefined : free[type].pop()) ?? types.push(type) - 1);
    }
    return { slots, types };
  }
}
