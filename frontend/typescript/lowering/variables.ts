import type ts from 'typescript';
import { FALSE, not, ref, TRUE } from '../../../ir/expressions/build.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import type { RoutineStep } from '../../../ir/expressions/routines/routine.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { BOOLEAN, sameType } from '../../../ir/types.ts';
import { OutsideSubset } from '../syntax.ts';
import { type RoutineBuilder, variableOf } from './builder.ts';
import { asDouble } from './coercions.ts';
import { mixedTypes } from './merge.ts';
import { type JsValue, scalar, typeOf } from './values.ts';

/** What a name is bound to. */
export interface NameBinding {
  /** Neither the function nor its module declares it. */
  readonly isGlobal?: boolean;
  read(): JsValue;
  write(value: JsValue): void;
}

/** A name that is written once, by its declaration, and so may stand for any value. */
export function constantBinding(builder: RoutineBuilder, name: string): NameBinding {
  let known: { readonly value: JsValue; readonly steps: RoutineStep[] } | undefined;
  return {
    read() {
      if (known && builder.isInside(known.steps)) return known.value;
      throw new OutsideSubset(`"${name}" may be read before it is declared`);
    },
    write(value) {
      if (known) throw new OutsideSubset(`the constant "${name}" is assigned to`);
      known = { value: builder.pinned(name, value), steps: builder.steps };
    },
  };
}

/** A name that is assigned to. Its first value decides its type. */
export function variableBinding(builder: RoutineBuilder, name: string): NameBinding {
  const isSet = variableOf(`${name}.set`, BOOLEAN, false);
  const writers: RoutineStep[][] = [];
  let column: Column | undefined;
  builder.assign(isSet, FALSE);
  const isSurelySet = () => writers.some((steps) => builder.isInside(steps));
  return {
    read() {
      if (!column) throw new OutsideSubset(`"${name}" is read before it is assigned`);
      if (!isSurelySet()) builder.escapeIf(not(ref(isSet)));
      // The rest of the expression may assign to it, as in `x + x++`.
      return builder.copy(name, ref(column));
    },
    write(given) {
      const written = scalar(given);
      const value = typeOf(written) === 'number' ? asDouble(written) : written;
      const isNull = typeOf(value) === 'null';
      if (isNull && !column) throw new OutsideSubset(`"${name}" starts as null, which leaves its type open`);
      column ??= variableOf(name, value.type, builder.propagatesNull || domainOf(value).nullable);
      if (!isNull && !sameType(column.type, value.type)) throw mixedTypes();
      const typed = isNull ? convert(value, column.type) : value;
      builder.assign(column, column.domain?.nullable ? typed : builder.present(typed));
      if (isSurelySet()) return;
      builder.assign(isSet, TRUE);
      writers.push(builder.steps);
    },
  };
}

/** Finds what a name means. */
export type LexicalScope = (name: ts.Identifier) => NameBinding;

export const innerScope =
  (outer: LexicalScope, bindings: ReadonlyMap<string, NameBinding>): LexicalScope =>
  (name) =>
    bindings.get(name.text) ?? outer(name);
