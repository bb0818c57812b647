/**
 * Adds the usual spellings of a type's values to a builder, straight from their bytes. It declines all else, and so
 * leaves `parseScalar` to define what a text means and to word every error.
 */
export interface QuickParser {
  /** Tells whether it has added the value. */
  add(bytes: Uint8Array, start: number, end: number): boolean;
}
