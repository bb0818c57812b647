import { strToU8, zipSync } from 'fflate';

/** A cell's value, or its attributes and contents as XML. */
export type TestCell = string | number | boolean | null | { attributes: string; xml: string };

const STYLES = { date: 14, time: 21, timestamp: 22, duration: 46 };

/** A number of days, shown in some way. */
export const shownAs = (style: keyof typeof STYLES, days: number): TestCell => ({
  attributes: `s="${Object.keys(STYLES).indexOf(style) + 1}"`,
  xml: `<v>${days}</v>`,
});

function cellOf(cell: TestCell): string {
  if (cell === null) return '<c/>';
  if (typeof cell === 'object') return `<c ${cell.attributes}>${cell.xml}</c>`;
  if (typeof cell === 'string') return `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  return `<c t="${typeof cell === 'boolean' ? 'b' : 'n'}"><v>${Number(cell)}</v></c>`;
}

/** The least that is a workbook. `properties` are attributes of the book. */
export function workbookOf(sheets: Record<string, TestCell[][]>, properties = ''): Uint8Array {
  const each = (xml: (name: string, i: number) => string) => Object.keys(sheets).map(xml).join('');
  const kind = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const formats = [0, ...Object.values(STYLES)].map((id) => `<xf numFmtId="${id}"/>`).join('');
  const parts = [
    [
      'xl/workbook.xml',
      `<workbook xmlns:r="${kind}"><workbookPr ${properties}/><sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`)}</sheets></workbook>`,
    ],
    [
      'xl/_rels/workbook.xml.rels',
      `<Relationships>${each((_, i) => `<Relationship Id="r${i}" Type="${kind}/worksheet" Target="s${i}.xml"/>`)}</Relationships>`,
    ],
    ['xl/styles.xml', `<styleSheet><cellXfs>${formats}</cellXfs></styleSheet>`],
    ...Object.values(sheets).map((rows, i) => [
      `xl/s${i}.xml`,
      `<worksheet><sheetData>${rows.map((row) => `<row>${row.map(cellOf).join('')}</row>`).join('')}</sheetData></worksheet>`,
    ]),
  ];
  return zipSync(Object.fromEntries(parts.map(([path, xml]) => [path, strToU8(xml)])));
}
