import { nameOf } from '../tokens.ts';
import type { Lift } from './lifting.ts';

/** A token on its way to the parser. One that a rule has made has no ordinal, and the place of what it stands for. */
export interface Piece {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly ordinal?: number;
  readonly lift?: Lift;
}

/** A token, or an opening bracket with all that it encloses. */
export interface Tree extends Piece {
  /** The text in upper case, which is how keywords and punctuation are recognised. A string's is its opening quote. */
  readonly key: string;
  readonly inner?: Tree[];
  readonly close?: Piece;
}

export type Trees = readonly Tree[];

const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);

const keyOf = (text: string): string => (/^(?:[eE]?'|\$.*\$)/s.test(text) ? "'" : text.toUpperCase());

/** Matches the brackets. Those that have no partner are left for the parser to complain of. */
export function nest(pieces: Iterable<Piece | Tree>): Tree[] {
  const root: Tree[] = [];
  const open: { text: string; inner: Tree[]; close?: Piece }[] = [];
  for (const piece of pieces) {
    const group = open.at(-1);
    const siblings = group?.inner ?? root;
    if ('key' in piece) siblings.push(piece);
    else if (group && piece.text === CLOSERS.get(group.text)) Object.assign(open.pop() ?? {}, { close: piece });
    else if (CLOSERS.has(piece.text)) {
      const opened = { ...piece, key: piece.text, inner: [] };
      siblings.push(opened);
      open.push(opened);
    } else siblings.push({ ...piece, key: keyOf(piece.text) });
  }
  return root;
}

export function flatten(trees: Trees, pieces: Piece[] = []): Piece[] {
  for (const tree of trees) {
    pieces.push(tree);
    if (tree.inner) flatten(tree.inner, pieces);
    if (tree.close) pieces.push(tree.close);
  }
  return pieces;
}

/** Whether a tree is one of these keywords, signs or opening brackets, which are separated by spaces. */
export const is = (tree: Tree | undefined, keys: string): boolean =>
  tree !== undefined && ` ${keys} `.includes(` ${tree.key} `);

/** The position of the first of these keys from `from` onward, or else the end. */
export function indexOf(trees: Trees, keys: string, from = 0): number {
  let at = from;
  while (at < trees.length && !is(trees[at], keys)) at++;
  return at;
}

/** The items of a list, which may end in a comma. */
export function split(trees: Trees = [], separator = ','): Tree[][] {
  const items: Tree[][] = [[]];
  for (const tree of trees) {
    if (tree.key === separator) items.push([]);
    else items[items.length - 1].push(tree);
  }
  return items.at(-1)?.length === 0 ? items.slice(0, -1) : items;
}

/** The name that a word, a quoted name or a plain string spells. */
export function labelOf(tree: Tree | undefined): string | undefined {
  if (!tree) return undefined;
  return /^'.*'$/s.test(tree.text) ? tree.text.slice(1, -1).replaceAll("''", "'") : nameOf(tree);
}

/** The trees as they were written, with one space for each gap. */
export const textOf = (trees: Trees): string =>
  flatten(trees)
    .map(({ text, start }, at, all) => (at > 0 && start !== all[at - 1].end ? ` ${text}` : text))
    .join('');
