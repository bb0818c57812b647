import { indexOfName } from '../../../../ir/catalog.ts';
import type { FileColumn } from '../../../../ir/files.ts';
import { shapeOf } from '../../../../ir/functions/typing/shaped-text.ts';
import type { ColumnParts, SourceColumn } from '../../../../ir/sources/table-source.ts';
import { BOOLEAN, isNested, listOf, type SqlType, sameType } from '../../../../ir/types.ts';
import type { SchemaTree } from '../library/metadata.ts';
import { maxDefinitionOf } from '../metadata/levels.ts';
import { type Field, leafOf, type Part, pathsBelow, type Schema } from '../metadata/schema.ts';
import { entryFields, listedFromIn } from './entries.ts';
import { listIn } from './nodes.ts';
import { storedTree } from './types.ts';

/** The parts of a file's nested columns, which a scan reads as it does any column. */
interface SchemaParts {
  readonly fields: readonly Field[];
  /** Their places in `fields`, by name. */
  readonly positions: ReadonlyMap<string, number>;
  /** For each column, the places of its own. */
  readonly columns: readonly (ColumnParts | undefined)[];
}

/** The way on from a list to the field of its elements. A repeated field outside a list is that field itself. */
function pathToElements(path: SchemaTree[]): SchemaTree[] {
  const list = listIn(path[path.length - 1]);
  return list ? [...path, ...new Set([list.repeated, list.element])] : path;
}

function findParts({ root, fields: columnFields, columns }: Schema): SchemaParts {
  const fields: Field[] = [];
  /** `own` is the type at the end of the path. If that passes through a list, each part is a list. */
  const split = (name: string, own: SqlType, path: SchemaTree[], firstLeaf: number, isListed = false): ColumnParts => {
    const [tree, paths, depth] = [path[path.length - 1], pathsBelow(path), path.length - 2];
    if (!isListed && own.kind === 'list' && own.element.kind === 'struct')
      return split(name, own.element, pathToElements(path), firstLeaf, true);
    const add = (part: Part, field: Pick<Field, 'tree' | 'paths' | 'leaf'>) =>
      fields.push({ ...field, firstLeaf, recorded: undefined, part }) - 1;
    const listed = (type: SqlType) => (isListed ? listOf(type) : type);
    const listedFrom = listedFromIn(paths[0]);
    if (own.kind !== 'struct') {
      const type = listed(own);
      const leaf = isListed ? undefined : leafOf(tree, undefined, () => {}, maxDefinitionOf(path.slice(0, -1)));
      const way = path.slice(1, -1).reduceRight((child, parent) => ({ ...parent, children: [child] }), tree);
      const isFlatList = type.kind === 'list' && !isNested(type.element) && paths.length === 1;
      const part = { name: depth === 0 ? `${name}[]` : name, type, depth, ...(isFlatList && { listedFrom }) };
      return add(part, { tree: leaf ? tree : way, paths, leaf });
    }
    const presentFrom = maxDefinitionOf(path);
    const marker = { name: `${name}.*`, type: listed(BOOLEAN), depth, presentFrom, ...(isListed && { listedFrom }) };
    const presence = presentFrom > 0 ? add(marker, { tree, paths: paths.slice(0, 1), leaf: undefined }) : undefined;
    let next = firstLeaf;
    const inner = tree.children.map((child, i) => {
      const first = next;
      next += pathsBelow([child]).length;
      return split(`${name}.${own.fields[i].name}`, own.fields[i].type, [...path, child], first, isListed);
    });
    return { presence, fields: inner };
  };
  const parts = columns.map(({ name, type }, i) =>
    shapeOf(type) === type
      ? undefined
      : split(name, shapeOf(type), [root, storedTree(columnFields[i].tree)], columnFields[i].firstLeaf),
  );
  fields.push(...fields.flatMap(entryFields));
  return { fields, positions: new Map(fields.map(({ part }, at) => [part?.name ?? '', at])), columns: parts };
}

const known = new WeakMap<Schema, SchemaParts>();

export function partsOf(schema: Schema): SchemaParts {
  const parts = known.get(schema) ?? findParts(schema);
  known.set(schema, parts);
  return parts;
}

/** The columns of some files, and after them the parts of each nested one that has the same type in all that have it. */
export function withParts(columns: readonly FileColumn[], all: readonly Schema[]): SourceColumn[] {
  const added: SourceColumn[] = [];
  const described = columns.map((column): SourceColumn => {
    const { name, type } = column;
    if (shapeOf(type) === type) return column;
    const schemas = [...new Set(all)].filter((schema) => indexOfName(schema.columns, name) >= 0);
    const [first, ...others] = schemas.map((schema) => {
      const [at, parts] = [indexOfName(schema.columns, name), partsOf(schema)];
      // Parts are found by their names, so those must be unambiguous.
      const isClear =
        parts.positions.size === parts.fields.length &&
        parts.fields.every(({ part }) => indexOfName(columns, part?.name ?? '') < 0);
      const isAlike = schema.columns[at].name === name && sameType(shapeOf(schema.columns[at].type), shapeOf(type));
      return isClear && isAlike ? { fields: parts.fields, own: parts.columns[at] } : undefined;
    });
    const namesIn = (each: typeof first) =>
      JSON.stringify(each?.own, (_, at) => (typeof at === 'number' ? each?.fields[at].part?.name : at));
    // A struct that has no presence would not be NULL in a file that lacks it.
    const mayLack =
      schemas.length < new Set(all).size && typeof first?.own === 'object' && first.own.presence === undefined;
    if (first?.own === undefined || mayLack || others.some((other) => namesIn(other) !== namesIn(first))) return column;
    const place = (at: number): number => {
      const { name, type } = first.fields[at].part ?? column;
      return columns.length + added.push({ name, type, isPart: true }) - 1;
    };
    const placed = (parts: ColumnParts): ColumnParts =>
      typeof parts === 'number'
        ? place(parts)
        : {
            presence: parts.presence === undefined ? undefined : place(parts.presence),
            fields: parts.fields.map(placed),
          };
    return { ...column, parts: placed(first.own) };
  });
  return [...described, ...added];
}
