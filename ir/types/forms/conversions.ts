import type { Call } from '../../expressions/expression.ts';
import type { FormatElement } from '../../format.ts';
import { refuseLongText } from '../../long-text.ts';
import { callOnce, isDeclined, type Outcome } from '../../prebuilt/call-once.ts';
import type { PrebuiltFunction, Preparation } from '../../prebuilt/function.ts';
import type { Datum, Scalar } from '../../scalar.ts';
import type { PhysicalForm, TextForm } from '../description.ts';
import { invalidText, textOutOfRange } from '../invalid.ts';
import type { SqlType } from '../sql-type.ts';
import { EXACT_POWERS, exactPowers, powersForReading, powersForWriting } from './powers-of-ten.ts';

// Values to and from text. The code is prebuilt, and serves casts in both engines, literals, parameters and results.

/** The constants of a conversion. A table of powers of ten may follow. */
export const CAST = { min: 0, max: 16, scale: 32, givesNull: 36, powers: 256 } as const;

/** Where the powers that `powersForReading` gives follow the exact ones. */
export const SIGNIFICANDS = CAST.powers + 8 * EXACT_POWERS;

/** Why a reader declines a text. An unusual one is rewritten, and then read again. */
export const REFUSAL = { invalid: 0, outOfRange: 1, unusual: 2 } as const;

/** Room to lay out the digits of a number. */
const SCRATCH_BYTES = 192;

type Table = Float64Array | BigUint64Array;

interface Conversion<Parameter extends FormatElement = FormatElement, Result extends FormatElement = FormatElement> {
  readonly prebuilt: PrebuiltFunction<[Parameter], Result>;
  tables(): Table[];
}

const writer = <Kind extends FormatElement>(
  name: string,
  kind: Kind,
  tables = (): Table[] => [],
): Conversion<Kind, 'text'> => ({
  prebuilt: { set: 'writers', name: `write_${name}`, parameters: [kind], result: 'text' },
  tables,
});

const reader = <Kind extends FormatElement>(
  name: string,
  kind: Kind,
  tables = (): Table[] => [],
): Conversion<'text', Kind> => ({
  prebuilt: { set: 'readers', name: `read_${name}`, parameters: ['text'], result: kind },
  tables,
});

const WRITING_FLOATS = () => [powersForWriting()];
const READING_FLOATS = () => [exactPowers(), powersForReading()];

export const TEXT_WRITERS = {
  boolean: writer('boolean', 'i32'),
  integer: writer('integer', 'i64'),
  decimal: writer('decimal', 'i128'),
  real: writer('real', 'f64', WRITING_FLOATS),
  double: writer('double', 'f64', WRITING_FLOATS),
  blob: writer('blob', 'text'),
  date: writer('date', 'i32'),
  time: writer('time', 'i64'),
  timestamp: writer('timestamp', 'i64'),
  timestamptz: writer('timestamptz', 'i64'),
  interval: writer('interval', 'i128'),
  uuid: writer('uuid', 'i128'),
};

export const TEXT_READERS = {
  boolean: reader('boolean', 'i32'),
  integer: reader('integer', 'i64'),
  decimal: reader('decimal', 'i128'),
  real: reader('real', 'f64', READING_FLOATS),
  double: reader('double', 'f64', READING_FLOATS),
  blob: reader('blob', 'text'),
  date: reader('date', 'i32'),
  time: reader('time', 'i64'),
  timestamp: reader('timestamp', 'i64'),
  timestamptz: reader('timestamptz', 'i64'),
  interval: reader('interval', 'i128'),
  uuid: reader('uuid', 'i128'),
};

function castConstants(tables: readonly Table[], { bounds }: PhysicalForm, scale: number, givesNull: boolean) {
  const bytes = new Uint8Array(tables.reduce<number>((size, { byteLength }) => size + byteLength, CAST.powers));
  const view = new DataView(bytes.buffer);
  for (const end of ['min', 'max'] as const) {
    view.setBigInt64(CAST[end], bounds[end], true);
    view.setBigInt64(CAST[end] + 8, bounds[end] >> 64n, true);
  }
  view.setInt32(CAST.scale, scale, true);
  view.setInt32(CAST.givesNull, Number(givesNull), true);
  let at: number = CAST.powers;
  for (const { buffer, byteLength } of tables) {
    bytes.set(new Uint8Array(buffer), at);
    at += byteLength;
  }
  return bytes;
}

const known = new Map<string, Preparation>();

/** A conversion's constants for a type, which are worked out at their first use. */
function prepared({ prebuilt, tables }: Conversion, type: SqlType, physical: PhysicalForm, givesNull = false) {
  let preparation: Preparation | undefined;
  return (): Preparation => {
    if (preparation) return preparation;
    const scale = type.kind === 'decimal' ? type.scale : 0;
    const key = `${prebuilt.name} ${physical.bounds.max} ${scale} ${givesNull}`;
    preparation = known.get(key) ?? {
      constants: castConstants(tables(), physical, scale, givesNull),
      scratchBytes: SCRATCH_BYTES,
    };
    known.set(key, preparation);
    return preparation;
  };
}

/** The half of a text form that writes. Only a blob can be too long for that. */
export function writtenBy(
  conversion: Conversion,
  type: SqlType,
  physical: PhysicalForm,
): Pick<TextForm, 'format' | 'writer'> {
  const { prebuilt } = conversion;
  const prepare = prepared(conversion, type, physical);
  return {
    writer: { ...prebuilt, prepare, otherwise: physical.family === 'text' ? refuseLongText : undefined },
    format(value) {
      const text = callOnce(prebuilt, prepare(), [value]);
      return typeof text === 'string' ? text : refuseLongText();
    },
  };
}

/** Reads a text in the usual spelling. If that is unusual still, `instead` gives its value, or else it is invalid. */
export type ReadUsual = (usual: string, instead?: () => Datum) => Datum;

/** Gives the value of a text that the code finds unusual, by spelling it in the usual way. */
export type Respelling = (text: string, readUsual: ReadUsual) => Datum;

/** The code itself passes over spaces, but over no other white space. */
const trimming: Respelling = (text, readUsual) => readUsual(text.trim());

const isUnusual = (outcome: Outcome): boolean => isDeclined(outcome) && outcome.reason === REFUSAL.unusual;

/** The half of a text form that reads. */
export function readBy(
  conversion: Conversion,
  type: SqlType,
  physical: PhysicalForm,
  respelling = trimming,
): Pick<TextForm, 'parse' | 'reader'> {
  const { prebuilt } = conversion;
  const [refusing, givingNull] = [false, true].map((givesNull) => prepared(conversion, type, physical, givesNull));
  const settled = (outcome: Outcome, text: string): Datum => {
    if (typeof outcome !== 'object') return typeof outcome === 'bigint' && !physical.isWide ? Number(outcome) : outcome;
    throw (outcome?.reason === REFUSAL.outOfRange ? textOutOfRange : invalidText)(type, text);
  };
  return {
    reader: {
      ...prebuilt,
      // The code for a blob declines one that is too long as well.
      refusals: physical.family === 'text' ? 0 : REFUSAL.unusual,
      prepare: (_: unknown, { operation }: Call) => (operation.yieldsNull ? givingNull() : refusing()),
      otherwise: (operands: readonly Scalar[], _: number, call: Call) => call.operation.evaluate(operands, call),
    },
    parse(text) {
      const outcome = callOnce(prebuilt, refusing(), [text]);
      if (!isUnusual(outcome)) return settled(outcome, text);
      return respelling(text, (usual, instead) => {
        const again = callOnce(prebuilt, refusing(), [usual]);
        return instead && isUnusual(again) ? instead() : settled(again, text);
      });
    },
  };
}
