import { escapedXml, unescapedXml } from '../interchange/xml.ts';
import { addressOf, columnOf } from './addresses.ts';

// The library reads what Excel writes. Other programs use more of what the standard allows, so their XML is first put
// as Excel would have it.

/** The opening tags of the elements that have a name. */
export const tagsIn = (xml: string, name: string): string[] =>
  xml.match(new RegExp(`<(?:\\w+:)?${name}\\s(?:"[^"<]*"|[^"<>])*>`, 'g')) ?? [];

export const attributeOf = (tag: string, name: string): string | undefined =>
  new RegExp(`[\\s:]${name}\\s*=\\s*(["'])(.*?)\\1`).exec(tag)?.[2];

/** Spells out CDATA sections, and the references to characters beyond 16 bits. */
export function plainXml(xml: string): string {
  const [first, ...sections] = xml.split('<![CDATA[');
  const spelled = sections.map((section) => {
    const end = section.indexOf(']]>');
    return escapedXml(section.slice(0, end)) + section.slice(end + 3);
  });
  return (first + spelled.join('')).replace(/&#([1-9]\d{4,5}|x[1-9a-fA-F][\da-fA-F]{4});/g, unescapedXml);
}

/** A sheet's XML, and what the library does not tell of it. */
export interface SheetMarkup {
  readonly xml: string;
  /** How many cells the library will allocate: all from A1 to the last row and the last column with a value. */
  readonly area: number;
  /** The cells that hold errors such as `#DIV/0!`, and those whose formulas were saved without a result. */
  readonly failed: readonly string[];
  readonly uncomputed: readonly string[];
  /** The row and the column of each cell whose format counts hours beyond a day. */
  readonly durations: readonly (readonly [number, number])[];
}

/** The number of the built-in format `[h]:mm:ss`. */
const ELAPSED_TIME = '46';

/** For each style of cells, whether it shows a duration. */
export function durationStylesIn(styles: string): boolean[] {
  const isElapsed = (tag: string) => /\[(h+|m+|s+)\]/i.test(attributeOf(tag, 'formatCode') ?? '');
  const formats = [
    ELAPSED_TIME,
    ...tagsIn(styles, 'numFmt')
      .filter(isElapsed)
      .map((tag) => attributeOf(tag, 'numFmtId')),
  ];
  const [ofCells = ''] = /<(?:\w+:)?cellXfs\b.*?cellXfs>/s.exec(styles) ?? [];
  return Array.from(ofCells.matchAll(/<(?:\w+:)?xf\b[^<>]*>/g), ([tag]) =>
    formats.includes(attributeOf(tag, 'numFmtId') ?? '0'),
  );
}

const ROW_OR_CELL = /<(?:\w+:)?(row|c)(?=[\s/>])([^<>]*)>/g;
const ISO_CELL = /(\st="d"[^<>]*>\s*<(?:\w+:)?v>)(?:([\d-]+)T)?T?(\d\d:[\d:.]+)(?=<)/g;
const BARE_FORMULA = /<((?:\w+:)?)f\b[^<>]*(?:\/>|>[^<]*<\/\1f>)\s*(?:<\1v\s*\/>|<\1v><\/\1v>)?\s*<\/\1c>/y;

/**
 * Gives an address to each cell that leaves its own to be counted. A time in ISO form gets UTC, lest the host's zone be
 * assumed, and `dayZero` if it has no day.
 */
export function surveySheet(written: string, dayZero: string, durationStyles: readonly boolean[]): SheetMarkup {
  const durations: [number, number][] = [];
  const mayHaveDurations = durationStyles.includes(true);
  const [failed, uncomputed]: string[][] = [[], []];
  let [row, column, height, width] = [-1, -1, 0, 1];
  const plain = plainXml(written).replace(ISO_CELL, (_, tags, day = dayZero, time) => `${tags}${day}T${time}Z`);
  const xml = plain.replace(ROW_OR_CELL, (tag, element: string, attributes: string, at: number) => {
    const [, letters, digits] = /\sr=["']([A-Z]*)(\d+)/.exec(attributes) ?? [];
    if (digits) row = Number(digits) - 1;
    if (element === 'row') [row, column] = [digits ? row : row + 1, -1];
    else column = letters ? columnOf(letters) : column + 1;
    height = Math.max(height, row + 1);
    if (element === 'c' && !attributes.endsWith('/')) {
      width = Math.max(width, column + 1);
      if (mayHaveDurations && durationStyles[Number(attributeOf(tag, 's') ?? 0)]) durations.push([row, column]);
      BARE_FORMULA.lastIndex = at + tag.length;
      if (attributes.includes(' t="e"')) failed.push(addressOf(row, column));
      else if (!attributes.includes(' t="str"') && BARE_FORMULA.test(plain)) uncomputed.push(addressOf(row, column));
    }
    return digits ? tag : tag.replace(/[^\s/>]+/, `$& r="${element === 'c' ? addressOf(row, column) : row + 1}"`);
  });
  return { xml, area: height * width, failed, uncomputed, durations };
}
