import type { SuppressedScheme } from '../../../ir/formats/modules.ts';
import { type Piece, piecesOf } from '../../../ir/formats/pieces.ts';
import { widthOf } from './bit-fields.ts';

/** The shortest piece for the values from `at` on. Past their end lie zeros. */
export type Tokenizer = (values: Float64Array, at: number) => Piece;

/** The tokenizer and the parameters of null suppression. No value may be wider than the widest width. */
export function tokenizerOf(scheme: SuppressedScheme): Tokenizer {
  const { tokenizer, parameters } = scheme;
  const { widths } = parameters;
  const pieces = piecesOf(scheme);
  const narrowest = new Uint8Array(65).map((_, needed) => widths.findIndex((width) => width >= needed));
  const classOf = (value: number): number => (value === 0 ? 0 : narrowest[widthOf(value)]);

  if ('bits' in tokenizer) {
    // Takes values while they fit the word. One that does not may still fit a later word, of narrower values.
    return (values, at) => {
      let shape = 0;
      for (let taken = 0; taken < pieces[shape].widths.length && at + taken < values.length; taken++) {
        const needed = classOf(values[at + taken]);
        while (shape < needed && pieces[shape].widths.length > taken) shape++;
      }
      return pieces[shape];
    };
  }
  const isShared = parameters.per === 'piece';
  return (values, at) => {
    let shape = 0;
    for (let i = at + tokenizer.values - 1; i >= at; i--) {
      shape = isShared ? Math.max(shape, classOf(values[i])) : shape * widths.length + classOf(values[i]);
    }
    return pieces[shape];
  };
}
