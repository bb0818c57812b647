import { SinterError } from '../../../../ir/errors.ts';
import { bare, type Format, printFormat } from '../../../../ir/format.ts';
import { familyOfPart } from '../../../../ir/formats/parse.ts';
import { FORMAT_NAMES, type FormatName, partNamesOf, schemeOf } from '../../../../ir/formats/schemes.ts';
import type { Family } from '../../../../ir/types.ts';
import { noise } from './patterns.ts';

const holding = (family: Family): FormatName[] => FORMAT_NAMES.filter((kind) => schemeOf(kind).holds.includes(family));

function cascade(family: Family, depth: number, seed: number): Format {
  const kinds = holding(family).filter((kind) => depth === 0 || (kind !== 'dict' && kind !== 'constant'));
  const composite = kinds.filter((kind) => partNamesOf(kind).length > 0);
  const choices = depth === 0 ? composite : kinds;
  const kind = choices[noise(seed, depth) % choices.length];
  if (depth === 2) return bare(kind);
  return {
    kind,
    parts: partNamesOf(kind).map((part, i) => cascade(familyOfPart(part, family), depth + 1, noise(seed, 9 + i))),
  };
}

/** Every registered format that holds a family, and then some random cascades, as a user writes them. */
export function formatsFor(family: Family, cascades: number, seed: number): string[] {
  const byCodes = family === 'text' ? holding('float').filter((kind) => holding('exact').includes(kind)) : [];
  const random = Array.from({ length: cascades }, (_, i) => printFormat(cascade(family, 0, noise(i, seed))));
  return [...new Set([...holding(family), ...byCodes, 'freq', ...random])];
}

/** Lets through only the error that says that a format cannot hold some values. */
export function declined(error: unknown): undefined {
  if (error instanceof SinterError && error.message.includes('cannot hold the values')) return undefined;
  throw error;
}
