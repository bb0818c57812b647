import { tokensOf } from '../tokens.ts';
import { nest, type Piece, type Tree, type Trees } from './token-tree.ts';

/** Trees to splice in, or more SQL. A user's name or text has to be quoted before it can be the latter. */
type Part = Tree | Trees | string;

/** Makes trees from a template of SQL. An error in the new tokens is reported at `origin`. */
export const quote =
  ({ start, end }: Piece) =>
  (texts: readonly string[], ...parts: readonly Part[]): Tree[] => {
    const piecesOf = (part: Part = []): readonly Piece[] =>
      typeof part === 'string' ? Array.from(tokensOf(part), ({ text }) => ({ text, start, end })) : [part].flat();
    return nest(texts.flatMap((text, at) => [...piecesOf(text), ...piecesOf(parts[at])]));
  };

/** The items with commas between them. */
export const commaSeparated = (origin: Piece, items: readonly Trees[]): Tree[] =>
  items.flatMap((item, at) => (at === 0 ? item : [...quote(origin)`,`, ...item]));
