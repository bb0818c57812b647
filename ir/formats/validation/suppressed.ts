import type { SuppressedDescription } from '../description.ts';
import { MAX_PACKED_WIDTH } from '../parse.ts';
import { numberingBits } from '../pieces.ts';
import type { Fields } from './fields.ts';

type Tokenizer = SuppressedDescription['tokenizer'];

/** A decoder looks a piece up by its first byte, so the descriptor must fit that. */
const MAX_SHAPES = { number: 256, unary: 8, flags: 8 };

/** A code that ends its piece may be wider than others, if one 64-bit load still brings it with its descriptor. */
const MAX_SOLE_WIDTH = 56;
const MAX_WORD_WIDTH = 60;

const isWidth = (item: unknown): item is number => Number.isInteger(item) && Number(item) >= 0;

function checkTokenizer(fields: Fields): Tokenizer {
  if (fields.has('values') === fields.has('word')) throw fields.fault('the tokenizer must have either values or word');
  if (fields.has('word')) return { word: fields.oneOf('word', [16, 32, 64]) };
  return { values: fields.oneOf('values', [1, 2, 4]) };
}

function widestFor(tokenizer: Tokenizer, shapes: number): number {
  if ('word' in tokenizer) return Math.min(tokenizer.word - numberingBits(shapes), MAX_WORD_WIDTH);
  return tokenizer.values === 1 ? MAX_SOLE_WIDTH : MAX_PACKED_WIDTH;
}

/** Checks that the kernels and both decoders can handle every piece that a description allows. */
export function checkSuppressed(fields: Fields): SuppressedDescription {
  fields.only(['arrangement', 'tokenizer', 'parameters', 'combiner']);
  const tokenizer = checkTokenizer(fields.object('tokenizer').only(['values', 'word']));
  const parameters = fields.object('parameters').only(['widths', 'per']);
  const count = 'values' in tokenizer ? tokenizer.values : undefined;
  const per = count ? parameters.oneOf('per', ['value', 'piece']) : parameters.oneOf('per', ['piece'], 'with a word');
  const combiner =
    count === 1
      ? fields.oneOf('combiner', ['number', 'unary', 'flags'])
      : fields.oneOf('combiner', ['number'], 'with several values in a piece');

  const widths = parameters.list('widths', 'whole numbers of bits', isWidth);
  if (widths.length < 2) throw fields.fault('there must be at least two widths; for one, use bitpack');
  if (widths.some((width, i) => i > 0 && width <= widths[i - 1])) throw fields.fault('the widths must ascend');
  if (count && widths[0] === 0) throw fields.fault('only a word can hold values of width 0');
  if (combiner === 'flags' && widths.some((width, i) => width !== 7 * (i + 1)))
    throw fields.fault('with a flag in each byte, the widths must be 7, 14, 21 and so on');
  const shapes = widths.length ** (per === 'value' ? (count ?? 1) : 1);
  if (shapes > MAX_SHAPES[combiner]) {
    throw fields.fault(
      `a piece has ${shapes} possible shapes, but a descriptor of one byte tells only ${MAX_SHAPES[combiner]} apart`,
    );
  }
  const [widest, limit] = [widths[widths.length - 1], widestFor(tokenizer, shapes)];
  if (widest > limit) throw fields.fault(`the width ${widest} is too large: these pieces have room for ${limit} bits`);
  return { arrangement: 'suppressed', tokenizer, parameters: { widths, per }, combiner };
}
