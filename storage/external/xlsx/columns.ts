import { SinterError } from '../../../ir/errors.ts';
import type { ReadOptions } from '../../../ir/files.ts';
import { isPointInTime } from '../../../ir/functions/typing/type-classes.ts';
import { formatScalar, parseScalar, type Scalar } from '../../../ir/scalar.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { familyOf, type SqlType, VARCHAR } from '../../../ir/types.ts';
import type { Vector } from '../../vectors/vector.ts';
import { faultOf, type Notify, placed } from '../files/faults.ts';
import { widerType } from '../interchange/convert.ts';
import { checkedVector } from '../interchange/decoding.ts';
import { settleAmbiguity } from '../text/inference/ambiguities.ts';
import { AS_TEXT, declaredReadings, guessedReadings } from '../text/inference/readings.ts';
import { TypeInference } from '../text/inference/type-inference.ts';
import type { CellTyping } from './cells.ts';
import type { Cell } from './workbook.ts';

/** What the columns of a sheet have in common. */
export interface SheetReading {
  readonly file: string;
  readonly typing: CellTyping;
  readonly options: ReadOptions;
  readonly notify: Notify;
}

const isBlank = (cell: Cell): boolean => cell === null || (typeof cell === 'string' && cell.trim() === '');

/** Turns one column of a sheet's table into a vector. */
export class CellColumn {
  constructor(
    private readonly sheet: SheetReading,
    private readonly name: string,
    private readonly cells: readonly Cell[],
    private readonly addressAt: (row: number) => string,
  ) {}

  /**
   * People type values into cells that are formatted as text. Those are read as in CSV if they are dates, or stand
   * among true values. Numbers that are all text were made so on purpose, as codes are.
   */
  guessed(): Vector {
    const { cells } = this;
    const { typing, options } = this.sheet;
    const type = options.allText ? VARCHAR : typing.typeOf(cells);
    const asStored = () => this.vectorOf(type, (cell) => typing.valueOf(cell, type));
    if (type !== VARCHAR || options.allText) return asStored();
    const values = cells.filter((cell) => cell !== null && typeof cell !== 'string');
    const guess = this.learnt(new TypeInference(guessedReadings(options), undefined));
    const spelled = guess.reading.type;
    const stored = values.length > 0 ? typing.typeOf(values) : isPointInTime(spelled) ? spelled : VARCHAR;
    const common = cells.every((cell) => typeof cell !== 'string' || isBlank(cell))
      ? stored
      : widerType(stored, spelled);
    if (common.kind !== 'varchar')
      return this.vectorOf(common, (cell) =>
        parseScalar(common, typeof cell === 'string' ? formatScalar(spelled, guess.read(cell)) : typing.textOf(cell)),
      );
    const stray = cells.findIndex((cell) => !isBlank(cell) && typeof cell !== typeof values[0]);
    if (stray >= 0 && 2 * values.length >= cells.filter((cell) => !isBlank(cell)).length) {
      const cause = `${excerpt(typing.textOf(cells[stray] ?? ''))} in ${this.addressAt(stray)}`;
      this.tell(`is text because of ${cause}; the options nullstr and types say what is meant`);
    } else if (values.length === 0 && spelled !== VARCHAR)
      this.tell(`holds values that are stored as text; the option types converts them`);
    return asStored();
  }

  /** Each cell is converted as its text would be in CSV. Under `ignore_errors`, one that fails is NULL, as in DuckDB. */
  declared(type: SqlType): Vector {
    const { file, typing, options } = this.sheet;
    const guess = this.learnt(new TypeInference(declaredReadings(type, options), type));
    const failed: string[] = [];
    const vector = this.vectorOf(type, (cell, row) => {
      try {
        return typeof cell === 'string' ? guess.read(cell) : parseScalar(type, typing.textOf(cell));
      } catch (error) {
        if (!(options.ignoreErrors && error instanceof SinterError))
          throw placed(`${file}, cell ${this.addressAt(row)} (${this.name})`, error);
        failed.push(this.addressAt(row));
        return null;
      }
    });
    const more = failed.length > 1 ? ` and ${failed.length - 1} more` : '';
    if (failed.length > 0) this.tell(`had values that ignore_errors made NULL, in ${failed[0]}${more}`);
    return vector;
  }

  /** Shows a guess how the column's texts are spelled. */
  private learnt(guess: TypeInference): TypeInference {
    const { file, notify } = this.sheet;
    for (const cell of this.cells) {
      if (typeof cell === 'string' && !isBlank(cell)) faultOf(() => guess.read(cell));
      if (guess.reading === AS_TEXT && !guess.isOpen) break;
    }
    settleAmbiguity({ name: this.name, guess }, { name: file }, notify);
    return guess;
  }

  private vectorOf(type: SqlType, convert: (cell: NonNullable<Cell>, row: number) => Scalar): Vector {
    const isText = familyOf(type) === 'text';
    return checkedVector(type, this.cells.length, (row) => {
      const cell = this.cells[row];
      return cell === null || (!isText && isBlank(cell)) ? null : convert(cell, row);
    });
  }

  private tell(notice: string): void {
    this.sheet.notify(`${this.sheet.file}: column "${this.name}" ${notice}`);
  }
}
