import { SinterError } from '../../errors.ts';
import { callOnce, isDeclined } from '../../prebuilt/call-once.ts';
import type { PrebuiltFunction } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import type { Scalar } from '../../scalar.ts';
import { excerpt } from '../../types/invalid.ts';
import { instantIn, parseOffset, type Zone, zoneNamed } from '../../types/time/zones.ts';
import { checkedInstant, latestOf } from '../operation.ts';
import { orNull } from '../scalar/failures.ts';
import { parseDateTemplate, parsePercentFormat, type TemplateSplitter } from './date-template.ts';
import { readingSteps, unsupportedField } from './reading-steps.ts';
import { assemble } from './template-program.ts';

/** The settings of a program that reads. `half` is that of the day: 0, or -1 for the 24-hour clock. */
export const READING_SETTINGS = ['isStrict', 'defaultYear', 'half', 'heedsZone', 'givesNull'] as const;

/**
 * Why the code declines a text. An `unusual` one does not fit, but might once its white space and punctuation are ASCII.
 * To `namedZone` are added the name's offset in bytes times `MAX_ZONE_NAME`, and its length.
 */
export const MISREADING = { mismatch: 0, outOfRange: 1, unusual: 2, unsupported: 3, namedZone: 4 } as const;
export const MAX_ZONE_NAME = 256;

/** How `to_timestamp` and `strptime` differ. */
interface Manner {
  readonly split: TemplateSplitter;
  /** Otherwise the text may end before the template does, go on after it, or have other punctuation. */
  readonly isStrict: boolean;
  readonly defaultYear: number;
  /** The first of the hundred years that two digits can mean. */
  readonly earliestShortYear: number;
  /** The zone of a name that the text gives. Without this, any zone in the text is ignored. */
  readonly zoneOf?: (name: string) => Zone | undefined;
}

const programsFor = ({ split, isStrict, defaultYear, earliestShortYear, zoneOf }: Manner, givesNull: boolean) =>
  latestOf((template) => {
    const elements = split(template);
    const onHalfDay = elements.some((each) => typeof each === 'object' && /^HH(12)?$/.test(each.key));
    const settings = { isStrict, defaultYear, half: onHalfDay ? 0 : -1, heedsZone: Boolean(zoneOf), givesNull };
    const words = READING_SETTINGS.map((name) => Number(settings[name]));
    return assemble(readingSteps(elements, isStrict, earliestShortYear), words);
  });

function respelled(text: string, isStrict: boolean): string {
  const spaced = text.replace(/\s/g, ' ');
  return isStrict ? spaced : spaced.replace(/[^\p{L}\p{N}\p{ASCII}]/gu, '~');
}

function zoneNameIn(text: string, place: number): string {
  const [start, length] = [Math.floor(place / MAX_ZONE_NAME), place % MAX_ZONE_NAME];
  return new TextDecoder().decode(new TextEncoder().encode(text).subarray(start, start + length));
}

/** `(text, template)`. The manners differ only in their programs. */
export const READ_TEMPLATE: PrebuiltFunction<['text', 'constant'], 'i64'> = {
  set: 'templates',
  name: 'read_template',
  parameters: ['text', 'constant'],
  result: 'i64',
  refusals: MISREADING.unusual,
};

function reader(name: string, manner: Manner, givesNull = false) {
  const programOf = programsFor(manner, givesNull);
  const localProgramOf = programsFor({ ...manner, zoneOf: undefined }, false);
  const readDeclined = (operands: readonly Scalar[], firstReason: number): Scalar => {
    const [given, template] = operands.map(String);
    const isUnusual = firstReason === MISREADING.unusual;
    const text = isUnusual ? respelled(given, manner.isStrict) : given;
    const outcome = isUnusual
      ? callOnce(READ_TEMPLATE, programOf(template), [text, template])
      : { reason: firstReason };
    if (!isDeclined(outcome)) return outcome;
    const { reason } = outcome;
    if (reason === MISREADING.unsupported) throw unsupportedField(manner.split(template));
    const zone = reason >= MISREADING.namedZone && manner.zoneOf?.(zoneNameIn(text, reason - MISREADING.namedZone));
    const local = zone && callOnce(READ_TEMPLATE, localProgramOf(template), [text, template]);
    if (zone && typeof local === 'bigint') return checkedInstant(instantIn(zone, local));
    if (reason === MISREADING.outOfRange)
      throw new SinterError('OUT_OF_RANGE', `there is no such date or time as ${excerpt(given)}`);
    throw new SinterError('INVALID_VALUE', `${excerpt(given)} does not fit the template ${excerpt(template)}`);
  };
  return prebuiltOperation(
    {
      ...READ_TEMPLATE,
      prepare: ([template]) => programOf(String(template)),
      otherwise: givesNull ? orNull(readDeclined) : readDeclined,
    },
    { name, yieldsNull: givesNull },
  );
}

const LENIENT: Manner = { split: parseDateTemplate, isStrict: false, defaultYear: 1, earliestShortYear: 1970 };

/** Reads a timestamp as `to_date` does. */
export const READ_LOCAL_DATE = reader('to_date', LENIENT);

/** Reads a timestamp as `to_timestamp` does. Fields that are absent have their least values. */
export const READ_DATE = reader('to_timestamp', { ...LENIENT, zoneOf: zoneNamed });

/** DuckDB takes `UTC+3` to be east. */
function zoneAsInDuckDb(name: string): Zone | undefined {
  if (!/^[a-z]+[+-]/i.test(name)) return zoneNamed(name);
  const offset = parseOffset(name.replace(/^UTC/i, ''));
  return offset === undefined ? undefined : () => offset;
}

const STRICT: Manner = {
  split: parsePercentFormat,
  isStrict: true,
  defaultYear: 1900,
  earliestShortYear: 1969,
  zoneOf: zoneAsInDuckDb,
};

export const STRPTIME = reader('strptime', STRICT);
export const TRY_STRPTIME = reader('try_strptime', STRICT, true);
