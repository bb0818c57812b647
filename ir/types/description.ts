import type { Operation } from '../expressions/expression.ts';
import type { PrebuiltFunction } from '../prebuilt/function.ts';
import type { Range } from '../range.ts';
import type { Datum } from '../scalar.ts';
import type { ArrowMapping, ParquetMapping } from './mappings.ts';
import type { PlainKind, SqlType, TypeKind, TypeOfKind } from './sql-type.ts';

/** A row of the table of types. What depends on a type's parameters stands in its description. */
export interface TypeDefinition<Kind extends TypeKind> {
  /** Its names beside the kind. The parser has turned SQL's, such as DOUBLE PRECISION, into PostgreSQL's own. */
  readonly aliases: readonly string[];
  /** Its name in `information_schema`. */
  readonly standardName: string;
  /** The type that is written with these numbers in parentheses, if there is one. */
  declare(kind: Kind, modifiers: readonly number[]): SqlType | undefined;
  /** A nested type asks `describe` about its parts. */
  describe(type: TypeOfKind<Kind>, describe: Describe): TypeDescription;
}

export type Describe = (type: SqlType) => TypeDescription;

/** How a kind without parameters is declared. */
export const withoutModifiers = (kind: PlainKind, modifiers: readonly number[]): SqlType | undefined =>
  modifiers.length === 0 ? { kind } : undefined;

/** All that the engine knows about a type, but for the functions that take it. No field has a default. */
export interface TypeDescription {
  readonly category: Category;
  readonly physical: PhysicalForm;
  /** Values are equal and ordered as their physical forms are, unless a key stands in for them. */
  readonly comparisonKey: ComparisonKey | undefined;
  /** The kinds whose values become this type wherever they meet it: in a comparison, a column, a call or a UNION. */
  readonly coercions: { readonly [From in TypeKind]?: (value: Datum) => Datum };
  readonly text: TextForm;
  readonly javascript: JavaScriptForm;
  readonly arrow: ArrowMapping;
  readonly parquet: ParquetMapping;
}

/** Numbers convert into each other, and so do points in time. Any other type has only its casts from and to text. */
export type Category = 'integer' | 'decimal' | 'float' | 'pointInTime' | 'other';

/** How a type computes: as an integer, as an IEEE double, or as UTF-8 bytes. */
export type Family = 'exact' | 'float' | 'text';

/** All that matters of a type past the binder: encodings, hashing, sorting and both engines work from this. */
export interface PhysicalForm {
  readonly family: Family;
  /** The integers that stand for values. They have no meaning outside the exact family. */
  readonly bounds: Range;
  /** Whether scalars are bigints. */
  readonly isWide: boolean;
  /** The size of an uncompressed value; for text, of its offset. */
  readonly bytes: number;
  /** The text is the packed form of a nested value. */
  readonly isPacked?: boolean;
}

/**
 * What is compared, hashed and sorted in place of a value that has several physical forms. These must lie next to
 * each other in the physical order, which `min`, `max` and the statistics go by.
 */
export interface ComparisonKey {
  readonly type: SqlType;
  of(value: Datum): Datum;
  /** The same function, for expressions. */
  readonly operation: Operation;
}

/** A value as PostgreSQL's casts read and write it, in UTC. CSV and JSON hold this text too. */
export interface TextForm {
  /**
   * JSON has a `boolean`, a `number` and `json` bare, and the others as strings. CSV quotes only `free` text and `json`,
   * so a `patterned` one must hold no quotation mark or line break.
   */
  readonly notation: 'boolean' | 'number' | 'patterned' | 'free' | 'json';
  /** Throws INVALID_VALUE or OUT_OF_RANGE. */
  parse(text: string): Datum;
  format(value: Datum): string;
  /** The code behind those two, if it is prebuilt. The engines call it for a cast. */
  readonly reader?: PrebuiltFunction;
  readonly writer?: PrebuiltFunction;
}

/** A value in a result. */
export type Value =
  | number
  | bigint
  | string
  | boolean
  | Date
  | Uint8Array
  | null
  | Value[]
  | { [field: string]: Value }
  | Map<Value, Value>;

/** The conversions take an exact value as a number or as a bigint, whatever its type. */
export interface JavaScriptForm {
  /** What a user's function takes and returns. A string comes in through the text form. */
  readonly type: 'boolean' | 'number' | 'string' | 'Date' | 'Uint8Array' | 'Array' | 'Object' | 'Map';
  /** Always gives that type, but for JSON, which it parses. Absent if the scalar is the argument already. */
  readonly argument: ((value: Datum) => Value) | undefined;
  /** Gives that type, or a bigint or text where it would round. */
  readonly usual: (value: Datum) => Value;
  /** Gives one type for all values, and never rounds. */
  readonly exact: (value: Datum) => Value;
}

/** The form of a type whose values JavaScript holds without loss. */
export const lossless = (type: JavaScriptForm['type'], convert: (value: Datum) => Value): JavaScriptForm => ({
  type,
  argument: convert,
  usual: convert,
  exact: convert,
});
