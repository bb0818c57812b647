import type { FileColumn } from '../../../../ir/files.ts';
import { decodeText } from '../../../utf8.ts';
import type { Decoding } from '../../interchange/decoding.ts';
import { distinctNames } from '../../interchange/names.ts';
import { leafKeyOf, recordedJson, TYPE_KEY, typeKeyOf } from '../../interchange/recorded-types.ts';
import { jsonTypeOf } from '../../json/text.ts';
import { type SchemaTree, schemaTreeOf } from '../library/metadata.ts';
import { nestedTypeOf } from '../nested/types.ts';
import type { PhysicalType } from './enumerations.ts';
import type { Footer } from './footer.ts';
import { type MeantLeaf, meaningsOf } from './meanings.ts';
import { columnDecodingOf, isUnsigned, type LeafElement, type Physical } from './types.ts';

/** A column that is in no list or map. */
export interface Leaf {
  readonly type: PhysicalType;
  /** Of a FIXED_LEN_BYTE_ARRAY; else 0. */
  readonly typeLength: number;
  readonly isOptional: boolean;
  /** The level of a value that is there: how many fields on its path are optional. */
  readonly definition: number;
  readonly isUnsigned: boolean;
  readonly decoding: Decoding<Physical>;
}

/** A child of the schema's root, which is one SQL column, or a part of one that can be read alone. */
export interface Field {
  readonly tree: SchemaTree;
  /** The way from the root to each of its leaves, whose chunks follow each other from `firstLeaf` on. */
  readonly paths: readonly SchemaTree[][];
  readonly firstLeaf: number;
  /** The kind of type that Sinter's writer has recorded for it. */
  readonly recorded: string | undefined;
  readonly leaf: Leaf | undefined;
  readonly part?: Part;
}

/** A field of a struct, a nested value in its own type, or whether a struct is there. */
export interface Part extends FileColumn {
  /** How many fields lie around it. Its `tree` has only the way down to it, unless it is a leaf. */
  readonly depth: number;
  /** It is TRUE from this definition level of its one leaf on, and NULL below. */
  readonly presentFrom?: number;
  /** It is a list of plain values, which has an element for each entry of its one leaf from this level on. */
  readonly listedFrom?: number;
  /** It has a row for each entry of its one leaf: see `nested/entries.ts`. */
  readonly hasEntries?: true;
  /** Given if it tells only of the levels of those. */
  readonly levels?: Levels;
}

/** A column that is TRUE where some levels of a leaf reach `least`, and else NULL. */
export interface Levels {
  readonly kind: 'definition' | 'repetition';
  readonly least: number;
  readonly leaf: Leaf;
}

export interface Schema {
  readonly root: SchemaTree;
  readonly columns: readonly FileColumn[];
  readonly fields: readonly Field[];
  readonly leafCount: number;
}

export function pathsBelow(path: SchemaTree[]): SchemaTree[][] {
  const { children, element } = path[path.length - 1];
  return children.length === 0 && element.type ? [path] : children.flatMap((child) => pathsBelow([...path, child]));
}

/** `onRounding` hears of each value that loses digits. `above` counts the optional structs around it. */
export function leafOf(
  { element, children }: SchemaTree,
  recorded: string | undefined,
  onRounding: () => void,
  above = 0,
): Leaf | undefined {
  const { type, repetition_type: repetition, type_length: length = 0 } = element;
  if (!type || children.length > 0 || repetition === 'REPEATED') return undefined;
  const isFixed = type === 'FIXED_LEN_BYTE_ARRAY';
  if (isFixed && !(length > 0)) throw new Error(`the column "${element.name}" has no length`);
  return {
    type,
    typeLength: isFixed ? length : 0,
    isOptional: above > 0 || repetition !== 'REQUIRED',
    definition: above + Number(repetition !== 'REQUIRED'),
    isUnsigned: isUnsigned(element),
    decoding: columnDecodingOf(element, recorded, onRounding),
  };
}

/** What the file's records and the statement's options add to the schema. */
interface Annotations {
  readonly recorded: readonly [key: string, kind: string][];
  readonly meanings: readonly MeantLeaf[];
  readonly binaryAsText: boolean;
}

function annotate(
  paths: readonly SchemaTree[][],
  records: ReadonlyMap<string, string>,
  { meanings, binaryAsText }: Annotations,
): void {
  for (const [i, path] of paths.entries()) {
    const element: LeafElement = path[path.length - 1].element;
    element.meaning = meanings.find(({ column, nth }) => nth === i && column === path[1].element.name)?.meaning;
    element.json = recordedJson(records.get(leafKeyOf(path[1].element.name, i)));
    if (binaryAsText && element.type?.endsWith('ARRAY') && !element.logical_type) element.converted_type ??= 'UTF8';
  }
}

function parseSchema(encoded: Uint8Array, annotations: Annotations): Schema {
  const root = schemaTreeOf(encoded);
  if (root.children.length === 0) throw new Error('it has no columns');
  const records = new Map(annotations.recorded);
  let leafCount = 0;
  const fields = root.children.map((tree): Field => {
    const [paths, recorded] = [pathsBelow([root, tree]), records.get(typeKeyOf(tree.element.name))];
    annotate(paths, records, annotations);
    leafCount += paths.length;
    return { tree, paths, firstLeaf: leafCount - paths.length, recorded, leaf: leafOf(tree, recorded, () => {}) };
  });
  const names = distinctNames(fields.map(({ tree }) => tree.element.name));
  const columns = fields.map(({ leaf, tree }, i) => ({
    name: names[i],
    type: leaf?.decoding.type ?? jsonTypeOf(() => nestedTypeOf(tree)),
    ...(tree.element.logical_type?.type === 'NULL' && { isUntyped: true }),
  }));
  return { root, columns, fields, leafCount };
}

/** The files of a folder mostly have one schema, which they then share. */
let latest: { readonly encoded: Uint8Array; readonly key: string; readonly schema: Schema } | undefined;

/** With `binaryAsText`, bytes that have no annotation are taken for UTF-8. */
export function schemaOf({ schema: encoded, records: all }: Footer, binaryAsText = false): Schema {
  const records = new Map(all.map(([key, value]) => [decodeText(key), value]));
  const recorded = [...records].flatMap(([key, value]): [string, string][] =>
    value && key.startsWith(TYPE_KEY) ? [[key, decodeText(value)]] : [],
  );
  const annotations = { recorded, meanings: meaningsOf(records), binaryAsText };
  const key = JSON.stringify(annotations);
  const known = latest?.key === key ? latest.encoded : undefined;
  if (!latest || known?.length !== encoded.length || !known.every((byte, i) => byte === encoded[i]))
    latest = { encoded: encoded.slice(), key, schema: parseSchema(encoded, annotations) };
  return latest.schema;
}
