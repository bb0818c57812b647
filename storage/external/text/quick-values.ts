import type { NumberBuilder } from '../../internal/segments/number-builder.ts';
import type { TextBuilder } from '../../internal/segments/text-builder.ts';
import { type StagedText, TEXT } from '../../kernels/text.ts';

/** Too few to repay the making of a subarray. */
const FEW_VALUES = 32;

// Each function adds what a quick parser has made of the spans from `first` up to `end`, having declined none of them.

export function addNumbers(builder: NumberBuilder, text: StagedText, first: number, end: number): void {
  const { doubles } = text;
  const values = TEXT.values / 8;
  if (!builder.exact) {
    for (let row = first; row < end; row++)
      if (Number.isNaN(doubles[values + row])) doubles[values + row] = longDouble(text, row);
  }
  if (end - first > FEW_VALUES) builder.addNumbers(doubles.subarray(values + first, values + end));
  else for (let row = first; row < end; row++) builder.addNumber(doubles[values + row]);
}

/** Programs print doubles with up to 17 digits, which the host's parser rounds correctly. */
function longDouble({ bytes, words }: StagedText, row: number): number {
  const span = TEXT.spans / 4 + 2 * row;
  const digits = bytes.subarray(TEXT.text + words[span], TEXT.text + words[span + 1]);
  const text: string = Reflect.apply(String.fromCharCode, null, digits);
  return Number(text.replace(',', '.'));
}

export function addTexts(builder: TextBuilder, { bytes, words, out }: StagedText, first: number, end: number): void {
  builder.addAdjacent(bytes, out, words.subarray(TEXT.values / 4 + first, TEXT.values / 4 + end + 1));
}
