import type { PrebuiltFunction } from '../prebuilt/function.ts';
import type { Range } from '../range.ts';
import type { Datum, Scalar } from '../scalar.ts';
import type { SqlType } from '../types.ts';
import type { HostMathName } from './primitives/host-math.ts';
import type { Routine } from './routines/routine.ts';

/** What is proven about the values of a column or an expression. */
export interface Domain {
  readonly nullable: boolean;
  /** Holds every value but NULL, and is never empty. It has no meaning outside the exact family. */
  readonly range: Range;
}

/** A named value that flows through a plan. Columns are told apart by identity; the name is only for people. */
export interface Column {
  readonly name: string;
  readonly type: SqlType;
  /** Absent when nothing is known beyond the type. */
  readonly domain?: Domain;
}

/** A scalar expression. Every node keeps its operands in `args`, so that one walk serves all kinds. */
export type Expr = ColumnRef | Literal | Call | Comparison | Connective | Case | InSet | Lookup | LiftedValue;

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly type: SqlType;
  readonly args: readonly Expr[];
}

export interface ColumnRef extends Node<'column'> {
  readonly column: Column;
}

export interface Literal extends Node<'literal'> {
  readonly value: Scalar;
  /** The value may differ in the next execution, so it is lifted into a slot before code is generated. */
  readonly parameter: boolean;
}

export interface Call extends Node<'call'> {
  readonly operation: Operation;
}

/** `same` is IS NOT DISTINCT FROM. */
export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'same';

/** Compares two operands of one family. Exact operands compare as the integers that hold them. */
export interface Comparison extends Node<'compare'> {
  readonly operator: ComparisonOperator;
}

/** `and`, `or` and `coalesce` take their operands from left to right, and stop once the result is settled. */
export type Connective = Node<'and'> | Node<'or'> | Node<'not'> | Node<'isNull'> | Node<'coalesce'>;

/** The operands are `when, then, when, then, …, else`. Only the chosen branch is evaluated. */
export type Case = Node<'case'>;

/** Whether the operand is among constants that are sorted and distinct; NULL if the operand is. */
export interface InSet extends Node<'in'> {
  readonly values: readonly Datum[];
}

/** Entry `operand - table.first` of a table of constants; NULL if the operand is. Only pipelines contain it. */
export interface Lookup extends Node<'lookup'> {
  readonly table: ValueTable;
}

/** The place of a value in the arguments of a pipeline's template. */
export interface Slot<Kind extends string> {
  readonly kind: Kind;
  readonly number: number;
}

/** What stands in a template, and only there, for a value that generated code reads at run time. */
export type LiftedValue = SlotParameter | SlotElement;

/** A literal that is a parameter, and not NULL. */
export interface SlotParameter extends Node<'parameter'> {
  readonly slot: Slot<'scalar'>;
}

/** A lookup, whose entries all lie in `domain`. */
export interface SlotElement extends Node<'element'> {
  readonly slot: Slot<'table'>;
  readonly first: number;
  readonly domain: Domain;
}

/** A dictionary, or the results of an expression for each value that its one input can take. */
export interface ValueTable {
  readonly type: SqlType;
  readonly first: number;
  readonly values: readonly Scalar[];
  /** The values ascend strictly and none is NULL, so their positions can stand in for them. */
  readonly isDictionary: boolean;
  /** The table takes codes to those of a part of their dictionary. These are the numbers of entries. */
  readonly renumbers?: { readonly from: number; readonly to: number };
}

/**
 * The plain implementation of a function. This alone makes it work in both execution modes; the interpreter and
 * the compiler know the primitives by identity and have faster code for those.
 */
export interface Operation {
  readonly name: string;
  /** Returns a scalar in the form that `call.type` asks for, or throws a `SinterError`. */
  evaluate(args: readonly Scalar[], call: Call): Scalar;
  /** It is called on NULL operands too. Otherwise any NULL operand makes the result NULL. */
  readonly acceptsNull?: boolean;
  /** It may return NULL for operands that are not. */
  readonly yieldsNull?: boolean;
  /** It accepts NULL, and never returns it. */
  readonly neverNull?: boolean;
  /** It never throws. */
  readonly total?: boolean;
  /** It always throws. */
  readonly fails?: boolean;
  /** Whether it never throws, given the operands that are constants; the others are absent. */
  totalFor?(constants: readonly (Scalar | undefined)[]): boolean;
  /** Equal operands may give different results, so it is never folded, shared or tabulated. */
  readonly volatile?: boolean;
  /** Few rows reach it, so it is not worth holding the others up to call it for a batch. */
  readonly seldom?: boolean;
  /** A function that gives the same result wherever its own is finite, and for a `total` operation everywhere. */
  readonly hostMath?: HostMathName;
  /** The WebAssembly that `evaluate` calls, and that both engines call in its place. */
  readonly prebuilt?: PrebuiltFunction;
  /** The same for an operation on many types: the code for a call's types, if there is any. */
  prebuiltFor?(call: Call): PrebuiltFunction | undefined;
  /** The steps that `evaluate` takes, for the compiler to emit. */
  readonly routine?: Routine;
  /** The formula that `evaluate` tries, with a column for each operand. A bad value in it makes the result NULL. */
  readonly attempt?: { readonly columns: readonly Column[]; readonly formula: Expr };
  /** Bounds an exact result, given the ranges of the operands. */
  range?(args: readonly Range[]): Range;
}
