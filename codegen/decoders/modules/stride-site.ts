import type { SuppressedScheme } from '../../../ir/formats/modules.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';
import type { Vec } from '../../wasm/vec.ts';

/** Where one stride of null suppression is read, and where its values go. */
export interface StrideSite {
  readonly code: Code;
  readonly scheme: SuppressedScheme;
  /** The addresses of the scheme's `pieceTable`, and of `BIT_POSITIONS`. */
  readonly table: I32;
  readonly bitPositions: I32;
  /** The address of the bytes that are read next. */
  readonly at: Variable<I32>;
  /** The bits in which a value is written. */
  readonly bits: 32 | 64;
  /** Repeats a step until the stride is full, or has at least so many more values. */
  untilFull(name: string, step: () => void, values?: number): void;
  /** Writes values at a place after those that are kept so far. Whatever is not kept will be overwritten. */
  write(values: Vec, place?: I32 | number): void;
  keep(count: I32 | number): void;
}
