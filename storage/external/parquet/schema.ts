import type { FileColumn } from '../../../ir/files.ts';
import { VARCHAR } from '../../../ir/types.ts';
import { decodeText } from '../../utf8.ts';
import type { Decoding } from '../interchange/decoding.ts';
import { distinctNames } from '../interchange/names.ts';
import { TYPE_KEY, typeKeyOf } from '../interchange/recorded-types.ts';
import type { PhysicalType } from './enumerations.ts';
import type { Footer } from './footer.ts';
import { type SchemaTree, schemaTreeOf } from './library/metadata.ts';
import { columnDecodingOf, isUnsigned, type Physical } from './types.ts';

/** A column that is not nested. */
export interface Leaf {
  readonly type: PhysicalType;
  /** Of a FIXED_LEN_BYTE_ARRAY; else 0. */
  readonly typeLength: number;
  readonly isOptional: boolean;
  readonly isUnsigned: boolean;
  readonly decoding: Decoding<Physical>;
}

/** A child of the schema's root, which is one SQL column. */
export interface Field {
  readonly tree: SchemaTree;
  /** The way from the root to each of its leaves, whose chunks follow each other from `firstLeaf` on. */
  readonly paths: readonly SchemaTree[][];
  readonly firstLeaf: number;
  /** The kind of type that Sinter's writer has recorded for it. */
  readonly recorded: string | undefined;
  readonly leaf: Leaf | undefined;
}

export interface Schema {
  readonly columns: readonly FileColumn[];
  readonly fields: readonly Field[];
  readonly leafCount: number;
}

function pathsBelow(path: SchemaTree[]): SchemaTree[][] {
  const { children, element } = path[path.length - 1];
  return children.length === 0 && element.type ? [path] : children.flatMap((child) => pathsBelow([...path, child]));
}

/** `onRounding` hears of each value that loses digits. */
export function leafOf(
  { element, children }: SchemaTree,
  recorded: string | undefined,
  onRounding: () => void,
): Leaf | undefined {
  const { type, repetition_type: repetition, type_length: length = 0 } = element;
  if (!type || children.length > 0 || repetition === 'REPEATED') return undefined;
  const isFixed = type === 'FIXED_LEN_BYTE_ARRAY';
  if (isFixed && !(length > 0)) throw new Error(`the column "${element.name}" has no length`);
  return {
    type,
    typeLength: isFixed ? length : 0,
    isOptional: repetition !== 'REQUIRED',
    isUnsigned: isUnsigned(element),
    decoding: columnDecodingOf(element, recorded, onRounding),
  };
}

function parseSchema(encoded: Uint8Array, records: ReadonlyMap<string, string>): Schema {
  const root = schemaTreeOf(encoded);
  if (root.children.length === 0) throw new Error('it has no columns');
  let leafCount = 0;
  const fields = root.children.map((tree): Field => {
    const [paths, recorded] = [pathsBelow([root, tree]), records.get(typeKeyOf(tree.element.name))];
    leafCount += paths.length;
    return { tree, paths, firstLeaf: leafCount - paths.length, recorded, leaf: leafOf(tree, recorded, () => {}) };
  });
  const names = distinctNames(fields.map(({ tree }) => tree.element.name));
  const columns = fields.map(({ leaf }, i) => ({ name: names[i], type: leaf?.decoding.type ?? VARCHAR }));
  return { columns, fields, leafCount };
}

/** The files of a folder mostly have one schema, which they then share. */
let latest: { readonly encoded: Uint8Array; readonly records: string; readonly schema: Schema } | undefined;

export function schemaOf({ schema: encoded, records: all }: Footer): Schema {
  const types = all.flatMap(([key, value]): [string, string][] =>
    value && decodeText(key).startsWith(TYPE_KEY) ? [[decodeText(key), decodeText(value)]] : [],
  );
  const records = JSON.stringify(types);
  const known = latest?.records === records ? latest.encoded : undefined;
  if (!latest || known?.length !== encoded.length || !known.every((byte, i) => byte === encoded[i]))
    latest = { encoded: encoded.slice(), records, schema: parseSchema(encoded, new Map(types)) };
  return latest.schema;
}
