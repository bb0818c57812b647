import { BOOLEAN, type SqlType, sameType } from '../../../../ir/types.ts';
import type { SchemaTree } from '../library/metadata.ts';
import { maxDefinitionOf, maxRepetitionOf } from '../metadata/levels.ts';
import { type Field, type Levels, leafOf, type Part } from '../metadata/schema.ts';
import { isRepeated } from './nodes.ts';

// A leaf of a list has an *entry* for each element, and one for each list that is empty or NULL. Taken as rows, the
// entries are a flat column. Their levels tell which are elements, and where the file's rows start.
//
//   lists         [7, 8]   NULL   []   [NULL]
//   values         7  8
//   definition     3  3     0     1     2        an element from 2 on
//   repetition     0  1     0     0     0        a new row at 0

/** The names of the parts that have a row for each entry of a list or a map. */
export const entryNames = (list: string) => ({
  values: [`${list} (element)`, `${list} (value)`],
  isElement: `${list} (definition)`,
  continuesRow: `${list} (repetition)`,
});

/** The definition level from which an entry is an element of the outermost list on a path. */
export const listedFromIn = (path: readonly SchemaTree[]): number =>
  maxDefinitionOf(path.slice(0, path.findIndex((each, i) => i > 0 && isRepeated(each)) + 1));

function leafAt(path: readonly SchemaTree[]) {
  const tree = path[path.length - 1];
  const element = { ...tree.element, repetition_type: 'OPTIONAL' } as const;
  const isFlat = maxRepetitionOf(path) === 1;
  return isFlat ? leafOf({ ...tree, element }, undefined, () => {}, maxDefinitionOf(path) - 1) : undefined;
}

/** Those parts, if a part is a list of plain values or a map of such. A map's keys stand for its elements. */
export function entryFields({ part, paths, firstLeaf }: Field): Field[] {
  if (!part) return [];
  const { type, presentFrom } = part;
  const types = type.kind === 'map' ? [type.key, type.value] : type.kind === 'list' ? [type.element] : [];
  const leaves = paths.length === types.length ? paths.map(leafAt) : [];
  const [first] = leaves;
  const isAsTyped =
    presentFrom !== undefined || leaves.every((leaf, at) => leaf && sameType(leaf.decoding.type, types[at]));
  if (!first || !isAsTyped) return [];
  const names = entryNames(part.name);
  const field = (nth: number, name: string, type: SqlType, levels?: Omit<Levels, 'leaf'>): Field => {
    const own: Part = { name, type, depth: part.depth, hasEntries: true, levels: levels && { ...levels, leaf: first } };
    const [tree, leaf] = [paths[nth][paths[nth].length - 1], levels ? undefined : leaves[nth]];
    return { tree, paths: [paths[nth]], firstLeaf: firstLeaf + nth, recorded: undefined, leaf, part: own };
  };
  const presence = presentFrom === undefined ? undefined : ({ kind: 'definition', least: presentFrom } as const);
  return [
    ...types.map((own, nth) => field(nth, names.values[nth], own, presence)),
    field(0, names.isElement, BOOLEAN, { kind: 'definition', least: listedFromIn(paths[0]) }),
    field(0, names.continuesRow, BOOLEAN, { kind: 'repetition', least: 1 }),
  ];
}
