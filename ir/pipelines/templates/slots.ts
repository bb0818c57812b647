import type { Slot } from '../../expressions/expression.ts';
import type { Values } from '../../plans/plan.ts';
import type { Range } from '../../range.ts';
import type { Datum, Scalar } from '../../scalar.ts';
import type { Store } from '../stores.ts';

/** What a slot of each kind holds. */
export interface SlotValues {
  readonly scalar: Datum;
  readonly table: readonly Scalar[];
  readonly range: Range;
  readonly rows: Values['rows'];
  readonly count: number;
  readonly store: Store;
}

export type SlotKind = keyof SlotValues;

/** The values for a template's slots, which are numbered within each kind. */
export class SlotArguments {
  readonly #values: { readonly [Kind in SlotKind]: SlotValues[Kind][] } = {
    scalar: [],
    table: [],
    range: [],
    rows: [],
    count: [],
    store: [],
  };

  add<Kind extends SlotKind>(kind: Kind, value: SlotValues[Kind]): Slot<Kind> {
    return { kind, number: this.#values[kind].push(value) - 1 };
  }

  get<Kind extends SlotKind>({ kind, number }: Slot<Kind>): SlotValues[Kind] {
    return this.#values[kind][number];
  }

  /** A copy with another value in one slot. */
  with<Kind extends SlotKind>({ kind, number }: Slot<Kind>, value: SlotValues[Kind]): SlotArguments {
    const copy = new SlotArguments();
    const values: SlotValues[Kind][] = this.#values[kind];
    Object.assign(copy.#values, this.#values, { [kind]: values.with(number, value) });
    return copy;
  }
}
