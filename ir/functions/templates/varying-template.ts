import { utf8Length } from '../../characters.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { PACK } from '../../expressions/primitives/nested.ts';
import { MAX_BUILT_LENGTH } from '../../long-text.ts';
import { NUMERAL_BYTES } from '../../prebuilt/abi.ts';
import type { PrebuiltFunction, Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { structOf, VARCHAR } from '../../types.ts';

// A template of `format` or `printf` that differs from row to row. Each distinct one becomes a program, which takes
// its values from the fields of a struct.

/** What a step writes. A `float` or an `integer` has its value in the field after that of its text. */
export const FILLING = { verbatim: 0, text: 1, numeral: 2, float: 3, integer: 4 } as const;

/** A program is the end of its steps, the steps, and their texts. For `verbatim`, `field` and `width` locate such a text. */
export const FILLING_STEP = ['kind', 'field', 'width', 'precision', 'style', 'base', 'inCapitals'] as const;

export type Placeholder = Record<'kind' | 'field' | 'width', number> &
  Partial<Record<(typeof FILLING_STEP)[number], number>>;

/** Text, a place for a value, or nothing for a specifier that the code leaves alone. */
export type Piece = string | Placeholder | undefined;

/** `(template, fields)`. It gives NULL where a field that it needs is NULL, or the program has no steps. */
export const FILL_TEMPLATE: PrebuiltFunction<['constant', 'text'], 'text'> = {
  set: 'formats',
  name: 'fill_template',
  parameters: ['constant', 'text'],
  result: 'text',
};

const encoder = new TextEncoder();

const isFit = (piece: Piece): piece is string | Placeholder =>
  typeof piece === 'string' || (piece !== undefined && Math.abs(piece.width) <= MAX_BUILT_LENGTH);

/** Every row may bring a template of its own, so this allocates little. */
function programOf(pieces: readonly Piece[]): Preparation {
  const steps = pieces.every(isFit) ? pieces : [];
  const stepsEnd = 4 * (1 + steps.length * FILLING_STEP.length);
  const texts = steps.filter((step) => typeof step === 'string').join('');
  const words = new Int32Array(((stepsEnd + utf8Length(texts)) >> 2) + 1);
  encoder.encodeInto(texts, new Uint8Array(words.buffer, stepsEnd));
  words[0] = stepsEnd;
  let [at, free] = [1, stepsEnd];
  for (const step of steps) {
    const fields: Placeholder =
      typeof step === 'string' ? { kind: FILLING.verbatim, field: free, width: utf8Length(step) } : step;
    if (typeof step === 'string') free += fields.width;
    for (const name of FILLING_STEP) words[at++] = fields[name] ?? (name === 'precision' ? -1 : 0);
  }
  return { constants: words, scratchBytes: NUMERAL_BYTES };
}

/** The filled template, or NULL where that is left to the caller. */
export function filledByRow(template: Expr, fields: readonly Expr[], piecesOf: (template: string) => Piece[]): Expr {
  const operation = prebuiltOperation(
    { ...FILL_TEMPLATE, prepare: ([text]) => programOf(piecesOf(String(text))) },
    { yieldsNull: true },
  );
  const struct = structOf(fields.map(({ type }, at) => ({ name: String(at), type })));
  return call(operation, VARCHAR, template, call(PACK, struct, ...fields));
}
