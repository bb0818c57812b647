import { invalidArgument } from '../../errors.ts';
import { excerpt } from '../../types/invalid.ts';
import { latestOf } from '../operation.ts';
import { QUOTED, unquoted } from './quoted-text.ts';

/** A field, whose key is in upper case, or with no key a text that stands for itself. */
export interface NumberElement {
  readonly key?: string;
  readonly text: string;
}

/** A template of `to_char` for numbers. */
export interface NumberTemplate {
  readonly elements: readonly NumberElement[];
  readonly keys: ReadonlySet<string | undefined>;
  /** The `9`, `0` and `.` fields in order. */
  readonly places: string;
  readonly wholeDigits: number;
  readonly decimals: number;
  /** The power of ten by which `V` multiplies. */
  readonly shift: number;
}

const FIELDS = 'EEEE|FM|MI|PL|PR|RN|SG|SP|TH|[BCDGLSV]';
const ELEMENT = new RegExp(`([90.,]|${FIELDS}|${FIELDS.toLowerCase()})|${QUOTED}|.`, 'gsu');

/** The locale is always C. */
const SYNONYMS: Readonly<Record<string, string>> = { D: '.', G: ',' };

/** Each pattern is tested on the keys, which stand between spaces. */
const CONFLICTS: readonly (readonly [RegExp, string])[] = [
  [/ \. .*\. /, 'it has two decimal points'],
  [/ PR .*[90] /, 'its digits must come before PR'],
  [/^(?=.* V )(?=.* \. )/, 'V and a decimal point exclude each other'],
  [/ S (?:.* )?S |^(?=.* S )(?=.* (?:MI|PL|SG|PR) )|^(?=.* PR )(?=.* (?:MI|PL|SG) )/, 'S and PR allow no other sign'],
  [/ EEEE ./, 'EEEE must be its last field'],
  [/ (?:FM|S|MI|PL|SG|PR|RN|V|B) .*EEEE /, 'EEEE takes only digits and a decimal point'],
  [/^(?=.* RN )(?=.* (?:[0.SV]|MI|PL|SG|PR) )| RN .*RN /, 'RN takes only FM'],
];

export const parseNumberTemplate = latestOf((template): NumberTemplate => {
  const elements = [...template.matchAll(ELEMENT)].map(([text, field]): NumberElement => {
    const key = field?.toUpperCase();
    return key ? { key: SYNONYMS[key] ?? key, text } : { text: unquoted(text) };
  });
  const keys = elements.flatMap(({ key }) => key ?? []);
  const conflict = CONFLICTS.find(([pattern]) => pattern.test(` ${keys.join(' ')} `));
  if (conflict) throw invalidArgument(`${excerpt(template)} is not a valid template: ${conflict[1]}`);
  const places = keys.filter((key) => '90.'.includes(key)).join('');
  const [whole, fraction = ''] = places.split('.');
  const shift = keys.includes('V') ? keys.slice(keys.indexOf('V')).filter((key) => key === '9').length : 0;
  return { elements, keys: new Set(keys), places, wholeDigits: whole.length, decimals: fraction.length, shift };
});
