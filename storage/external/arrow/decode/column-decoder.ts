import { SinterError } from '../../../../ir/errors.ts';
import type { FileColumn } from '../../../../ir/files.ts';
import { MAX_TEXT_LENGTH } from '../../../../ir/long-text.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { isNested } from '../../../../ir/types.ts';
import type { Vector } from '../../../vectors/vector.ts';
import type { Notify } from '../../files/faults.ts';
import { checkedVector } from '../../interchange/decoding.ts';
import type { ArraySlice, ArrowArray } from '../array.ts';
import { arrowDamage } from '../damage.ts';
import { codedReader, entryReader, flatReader, type RowReader } from './cells.ts';
import { jsonReader, packedReader } from './nested.ts';

/** The general way through a column of any type, row by row. */
export class ColumnDecoder {
  private readonly place: string;
  private latest: { readonly array: ArrowArray; readonly read: RowReader<Scalar> } | undefined;
  private entries: { readonly parts: readonly ArrowArray[]; readonly read: RowReader<Scalar> } | undefined;
  readonly onRounding: () => void;

  constructor(
    sourceName: string,
    private readonly column: FileColumn,
    notify: Notify,
  ) {
    this.place = `${sourceName}, column "${column.name}"`;
    const notice = `${this.place}: nanoseconds were cut to microseconds`;
    this.onRounding = () => notify(notice);
  }

  /** Damage is thrown as a SinterError. */
  vectorOf({ array, first, rows }: ArraySlice): Vector {
    try {
      if (this.latest?.array !== array) this.latest = { array, read: this.readerOf(array) };
      const { read } = this.latest;
      let textLength = 0;
      return checkedVector(this.column.type, rows, (row) => {
        const value = read(first + row);
        if (typeof value === 'string' && array.field.type.kind !== 'dictionary') {
          textLength += value.length;
          if (textLength > MAX_TEXT_LENGTH)
            throw new SinterError('LIMIT_EXCEEDED', `${rows} rows have over ${MAX_TEXT_LENGTH} characters`);
        }
        return value;
      });
    } catch (error) {
      throw this.damage(error);
    }
  }

  /** The error for whatever went wrong in the column. */
  damage(error: unknown): Error {
    return arrowDamage(this.place, error);
  }

  private readerOf(array: ArrowArray): RowReader<Scalar> {
    const { field, dictionary: parts } = array;
    const { type } = field;
    if (isNested(this.column.type)) return packedReader(array, this.column.type, this.onRounding);
    if ('children' in type) return jsonReader(array, this.onRounding);
    if (type.kind !== 'dictionary') return flatReader(array, type, this.onRounding);
    if (this.entries?.parts !== parts)
      this.entries = { parts, read: entryReader(parts, (part) => this.readerOf(part)) };
    return codedReader(array, type, this.entries.read);
  }
}
