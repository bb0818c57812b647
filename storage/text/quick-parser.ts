/** The bytes that hold a batch's fields. A word may be read at any place in a field. */
export interface FieldBytes {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

/**
 * Adds the usual spellings of a type's values to a builder, straight from their bytes. It declines all else, and so
 * leaves `parseScalar` to define what a text means and to word every error.
 */
export interface QuickParser {
  /** Tells whether it has added the value. */
  add(source: FieldBytes, start: number, end: number): boolean;
}
