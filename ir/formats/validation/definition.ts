import { invalidArgument } from '../../errors.ts';
import type { FormatDefinition } from '../defined.ts';
import type { FramedDescription, MappedDescription, PartName, Recursion, RunsDescription } from '../description.ts';
import { EXCEPTIONS, FORMAT_NAMES, PACKED, SIMPLE, schemeOf } from '../schemes.ts';
import { Fields } from './fields.ts';
import { checkSuppressed } from './suppressed.ts';

/** PostgreSQL's grammar cuts longer names off. */
const NAME = /^[a-z_]\w{0,62}$/i;

/** The parameters with which each encoder can be reversed exactly. */
const PARAMETERS_FOR = {
  omit: ['first', 'commonest', 'none'],
  subtract: ['minimum', 'window'],
  scale: ['exponent'],
  narrow: ['none'],
} as const;

const CODES_FOR = { omit: {}, subtract: { codes: PACKED }, scale: { codes: SIMPLE }, narrow: { codes: ['plain'] } };

const FRAME_ROWS = [16, 32, 64, 128, 256, 512, 1024];

/** The formats for each part: those that are given, or else the usual ones. Only `values` can be doubles. */
function checkRecursion(fields: Fields, usual: Recursion): Recursion {
  if (!fields.has('recursion')) return usual;
  const given = fields.object('recursion').only(Object.keys(usual));
  const formatsFor = (part: PartName) => {
    const names = FORMAT_NAMES.filter(
      (name) =>
        name !== 'dict' && schemeOf(name).holds.some((of) => of === 'exact' || (of === 'float' && part === 'values')),
    );
    const isName = (item: unknown): item is string => names.some((name) => name === item);
    return given.has(part) ? [...new Set(given.list(part, `some of ${names.join(', ')}`, isName))] : usual[part];
  };
  return Object.fromEntries((Object.keys(usual) as PartName[]).map((part) => [part, formatsFor(part)]));
}

function checkMapped(fields: Fields): MappedDescription {
  fields.only(['arrangement', 'parameters', 'encoder', 'split', 'recursion']);
  const encoder = fields.oneOf('encoder', ['omit', 'subtract', 'scale', 'narrow']);
  const parameters = fields.oneOf('parameters', PARAMETERS_FOR[encoder], `with the encoder "${encoder}"`);
  const split = fields.flag('split');
  if (split && parameters === 'first')
    throw fields.fault('with a split, the value to omit is "commonest", not "first"');
  const recursion = checkRecursion(fields, { ...CODES_FOR[encoder], ...(split && EXCEPTIONS) });
  return { arrangement: 'mapped', parameters, encoder, split, recursion };
}

function checkFramed(fields: Fields): FramedDescription {
  fields.only(['arrangement', 'tokenizer', 'parameters', 'split', 'recursion']);
  const tokenizer = { values: fields.object('tokenizer').only(['values']).oneOf('values', FRAME_ROWS) };
  const parameters = fields.oneOf('parameters', ['minimum', 'window', 'previous']);
  const split = fields.flag('split');
  if (parameters === 'window' && !split) throw fields.fault('a window needs a split for the values outside it');
  if (parameters === 'previous' && split)
    throw fields.fault('steps cannot be split here; give them to a format that has a split, as in codes: ["pfor"]');
  const codes = parameters === 'previous' ? SIMPLE : PACKED;
  const recursion = checkRecursion(fields, { codes, bases: SIMPLE, ...(split && EXCEPTIONS) });
  return { arrangement: 'framed', tokenizer, parameters, split, recursion };
}

function checkRuns(fields: Fields): RunsDescription {
  const combiner = fields.only(['arrangement', 'combiner', 'recursion']).oneOf('combiner', ['list', 'bitmap']);
  const recursion = checkRecursion(fields, { values: SIMPLE, ...(combiner === 'list' && { ends: PACKED }) });
  return { arrangement: 'runs', combiner, recursion };
}

const CHECKS = { mapped: checkMapped, framed: checkFramed, runs: checkRuns, suppressed: checkSuppressed };

/** A copy of a description that leaves nothing out and has its fields in one order, so that equal ones print alike. */
export function checkDescription(name: string, description: unknown): FormatDefinition {
  const fields = new Fields(name, description);
  const arrangement = fields.oneOf('arrangement', ['mapped', 'framed', 'runs', 'suppressed']);
  return { name, description: CHECKS[arrangement](fields) };
}

/** Checks the arguments of `defineFormat`. */
export function checkDefinition(name: unknown, description: unknown): FormatDefinition {
  if (typeof name !== 'string' || !NAME.test(name))
    throw invalidArgument("a format's name is up to 63 letters, digits and underscores, and starts with no digit");
  const folded = name.toLowerCase();
  if ([...FORMAT_NAMES, 'auto', 'default'].includes(folded))
    throw invalidArgument(`the name "${folded}" is built in, and cannot be given to a format`);
  return checkDescription(folded, description);
}
