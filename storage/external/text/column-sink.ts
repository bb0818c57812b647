import type { Scalar } from '../../../ir/scalar.ts';
import type { StagedText } from '../../kernels/text.ts';

/** Where the values of one column go. */
export interface ColumnSink {
  add(value: Scalar): void;
  addNulls(count: number): void;
  /** Adds what a quick parser has made of the spans from `first` up to `end`, having declined none of them. */
  addParsed(text: StagedText, first: number, end: number): void;
}

/** Where rows go. To add some, give each column equally many values, at most `room`, and call `endRows`. */
export interface RowSink {
  readonly columns: readonly ColumnSink[];
  readonly room: number;
  endRows(count: number): void;
}

/** Takes the values that are read only for what they tell of their types. */
export const DISCARD: ColumnSink = { add() {}, addNulls() {}, addParsed() {} };
