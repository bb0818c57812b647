import type { Call } from '../../expressions/expression.ts';
import type { FormatElement } from '../../format.ts';
import type { PrebuiltFunction, Preparation } from '../../prebuilt/function.ts';
import { textFunction } from '../../prebuilt/text-function.ts';
import { contains, INT64 } from '../../range.ts';
import type { Scalar } from '../../scalar.ts';
import { fitLength } from '../../types/definitions/varchar.ts';
import { EXACT_POWERS, exactPowers, powersForReading, powersForWriting } from '../../types/forms/powers-of-ten.ts';
import { boundsOf, type SqlType } from '../../types.ts';
import { isInteger, scaleOf } from './type-classes.ts';

// The casts to and from text that have code of their own. That takes the usual spellings, and leaves the others, and
// every error, to the type's text form.

/** `(text, length)`, as storing into a VARCHAR of that length does. */
export const FIT_LENGTH = textFunction('fit_length', ['text', 'i32'], 'text', ([text, length]) =>
  fitLength(String(text), Number(length)),
);

/** The constants of a cast. A table of powers of ten may follow. */
export const CAST = { min: 0, max: 16, scale: 32, givesNull: 36, powers: 256 } as const;

/** Where the powers that `powersForReading` gives follow the exact ones. */
export const SIGNIFICANDS = CAST.powers + 8 * EXACT_POWERS;

/** Room to lay out the digits of a number. */
const SCRATCH_BYTES = 192;

const known = new Map<string, Preparation>();

function castConstants(
  type: SqlType,
  givesNull: boolean,
  tables: () => (Float64Array | BigUint64Array)[],
): Preparation {
  const powers = tables().flatMap(({ buffer }) => new Uint8Array(buffer));
  const bytes = new Uint8Array(powers.reduce<number>((size, { length }) => size + length, CAST.powers));
  const view = new DataView(bytes.buffer);
  for (const end of ['min', 'max'] as const) {
    view.setBigInt64(CAST[end], boundsOf(type)[end], true);
    view.setBigInt64(CAST[end] + 8, boundsOf(type)[end] >> 64n, true);
  }
  view.setInt32(CAST.scale, type.kind === 'decimal' ? scaleOf(type) : 0, true);
  view.setInt32(CAST.givesNull, Number(givesNull), true);
  powers.reduce<number>((at, table) => {
    bytes.set(table, at);
    return at + table.length;
  }, CAST.powers);
  return { constants: bytes, scratchBytes: SCRATCH_BYTES };
}

function conversion<const Parameter extends FormatElement, Result extends FormatElement>(
  name: string,
  parameter: Parameter,
  result: Result,
  { mayDecline = parameter === 'text', tables = (): (Float64Array | BigUint64Array)[] => [] } = {},
): { prebuilt: PrebuiltFunction<[Parameter], Result> } {
  const prepare = (_: unknown, { type, args, operation }: Call) => {
    const [spelled, givesNull] = [parameter === 'text' ? type : args[0].type, operation.yieldsNull === true];
    const key = `${name} ${JSON.stringify(spelled)} ${givesNull}`;
    const preparation = known.get(key) ?? castConstants(spelled, givesNull, tables);
    known.set(key, preparation);
    return preparation;
  };
  const otherwise = (operands: readonly Scalar[], _: number, call: Call) => call.operation.evaluate(operands, call);
  return {
    prebuilt: { set: 'conversions', name, parameters: [parameter], result, prepare, ...(mayDecline && { otherwise }) },
  };
}

const [WRITING_FLOATS, READING_FLOATS] = [() => [powersForWriting()], () => [exactPowers(), powersForReading()]];

export const TEXT_WRITERS = {
  boolean: conversion('write_boolean', 'i32', 'text'),
  integer: conversion('write_integer', 'i64', 'text'),
  decimal: conversion('write_decimal', 'i128', 'text'),
  real: conversion('write_real', 'f64', 'text', { tables: WRITING_FLOATS, mayDecline: true }),
  double: conversion('write_double', 'f64', 'text', { tables: WRITING_FLOATS }),
  date: conversion('write_date', 'i32', 'text'),
  time: conversion('write_time', 'i64', 'text'),
  timestamp: conversion('write_timestamp', 'i64', 'text'),
  timestamptz: conversion('write_timestamptz', 'i64', 'text'),
  interval: conversion('write_interval', 'i128', 'text', { mayDecline: true }),
  uuid: conversion('write_uuid', 'i128', 'text'),
  blob: conversion('write_blob', 'text', 'text'),
};

export const TEXT_READERS = {
  boolean: conversion('read_boolean', 'text', 'i32'),
  integer: conversion('read_integer', 'text', 'i64'),
  decimal: conversion('read_decimal', 'text', 'i128'),
  real: conversion('read_real', 'text', 'f64', { tables: READING_FLOATS }),
  double: conversion('read_double', 'text', 'f64', { tables: READING_FLOATS }),
  date: conversion('read_date', 'text', 'i32'),
  time: conversion('read_time', 'text', 'i64'),
  timestamp: conversion('read_timestamp', 'text', 'i64'),
  timestamptz: conversion('read_timestamptz', 'text', 'i64'),
  interval: conversion('read_interval', 'text', 'i128'),
  uuid: conversion('read_uuid', 'text', 'i128'),
  blob: conversion('read_blob', 'text', 'text'),
};

const among =
  (conversions: Partial<Record<string, { prebuilt: PrebuiltFunction }>>) =>
  (type: SqlType): PrebuiltFunction | undefined =>
    conversions[isInteger(type) && contains(INT64, boundsOf(type)) ? 'integer' : type.kind]?.prebuilt;

export const textWriterOf = among(TEXT_WRITERS);
export const textReaderOf = among(TEXT_READERS);
