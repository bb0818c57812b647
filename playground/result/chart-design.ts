import { isNestedValue, isNumeric, isTemporal } from '../../runtime/api/results/display.ts';
import type { ResultColumn, Value } from '../../runtime/index.ts';
import { shownText } from './cell-text.ts';

export const MARKS = ['bars', 'line', 'dots', 'histogram'] as const;

/** A column, as a chart needs it. */
export interface Field {
  readonly name: string;
  readonly kind: 'number' | 'time' | 'category';
  readonly values: readonly (number | Date | string | null)[];
  /** The same values as text, for use as categories. */
  readonly labels: readonly string[];
}

/** What a chart shows. Without `y`, bars count the rows. */
export interface ChartDesign {
  readonly mark: (typeof MARKS)[number];
  readonly x: Field;
  readonly y?: Field;
  readonly colour?: Field;
}

/** More colours cannot be told apart, and more bars have no room for their labels. */
export const [MAX_COLOURS, MAX_BARS] = [10, 50];

const PERIOD = /(^|_)(year|quarter|month|week|day|hour|minute|date)s?$/i;
const IDENTIFIER = /(^|_)id$|key$/i;

export function fieldsOf(columns: readonly ResultColumn[], rows: readonly Value[][]): Field[] {
  return columns.map((column, at) => {
    const kind = isNumeric(column) ? 'number' : isTemporal(column) ? 'time' : 'category';
    // The text NULL must not share a bar with the missing values.
    const labels = rows.map(({ [at]: value }) => (value === 'NULL' ? "'NULL'" : shownText(value, column)));
    const values = rows.map(({ [at]: value }, row) => {
      if (kind === 'category' || isNestedValue(value)) return labels[row];
      const plotted = kind === 'time' ? dateOf(labels[row]) : Number(value);
      return value !== null && Number.isFinite(Number(plotted)) ? plotted : null;
    });
    return { name: column.name, kind, values, labels };
  });
}

/** A time without a zone is drawn as if it were in UTC, so that its axis reads as its text does. */
function dateOf(text: string): Date {
  const [day, time = '00:00'] = text.split(' ');
  return new Date(`${day}T${/[+-]\d\d$/.test(time) ? `${time}:00` : /[+-]/.test(time) ? time : `${time}Z`}`);
}

const distinct = (...fields: readonly (Field | undefined)[]): number =>
  new Set(fields[0]?.labels.map((_, row) => JSON.stringify(fields.map((field) => field?.labels[row])))).size;

/** The chart that the types and the names of the columns suggest. */
export function suggestChart(fields: readonly Field[]): ChartDesign {
  const rows = fields[0].values.length;
  const time = fields.find(({ kind, name }) => kind === 'time' || (kind === 'number' && PERIOD.test(name)));
  const categories = fields.filter(({ kind }) => kind === 'category');
  const numbers = fields.filter((field) => field.kind === 'number' && field !== time);
  const measures = [...numbers.filter(({ name }) => !IDENTIFIER.test(name)), ...numbers];
  const colourBeside = (x?: Field) => categories.find((field) => field !== x && distinct(field) <= MAX_COLOURS);

  if (time && measures.length > 0) {
    const colour = distinct(time) === rows ? undefined : colourBeside();
    const isSeries = distinct(time, colour) === rows;
    return { mark: isSeries ? 'line' : 'dots', x: time, y: measures[0], colour };
  }
  const [category] = categories;
  if (category && (numbers.length < 2 || distinct(category, categories[1]) === rows)) {
    const colour = distinct(category) === rows ? undefined : colourBeside(category);
    return { mark: 'bars', x: category, y: measures.at(0), colour };
  }
  if (numbers.length < 2) return { mark: 'histogram', x: time ?? numbers[0] };
  const [x, y] = numbers;
  const isKey = distinct(x) === rows;
  const isSorted = x.values.every((value, row) => row === 0 || Number(value) >= Number(x.values[row - 1]));
  if (isKey && rows <= MAX_BARS && x.values.every(Number.isInteger)) return { mark: 'bars', x, y };
  return isKey && isSorted ? { mark: 'line', x, y } : { mark: 'dots', x, y, colour: colourBeside() };
}
