import { compareData } from '../../../../ir/scalar.ts';
import { jsonArray } from '../../json/text.ts';
import { listIn, type Reader, repeatsOf, type SchemaNode, unlessAbsent } from './nodes.ts';
import { jsonOfMembers, type Member, VariantDecoder } from './variant.ts';

const childOf = (node: SchemaNode, name: string) => node.children.find(({ element }) => element.name === name);

function bytesReader(node: SchemaNode | undefined): Reader<Uint8Array | null> {
  if (!node) return () => null;
  if (node.element.type !== 'BYTE_ARRAY') throw new Error(`the ${node.element.name} of a variant is not binary`);
  return unlessAbsent(node, () => node.cursors[0].take(node.definition) as Uint8Array);
}

/**
 * The values of a variant as JSON. A writer may *shred* them: what fits a type of its choice lies in `typed_value`, and
 * the rest in the binary `value`. Each element of a shredded list, and each field of an object, is such a pair again.
 */
export function variantReader(
  variant: SchemaNode,
  leafReader: (leaf: SchemaNode) => Reader<string | null>,
  onRounding: () => void,
): Reader<string | null> {
  let decoder: VariantDecoder;

  /** Gives null where the value is missing, which for a field of an object differs from JSON's null. */
  function pairReader(pair: SchemaNode): Reader<string | null> {
    const [binary, typed] = [bytesReader(childOf(pair, 'value')), childOf(pair, 'typed_value')];
    const readTyped = typed && unlessAbsent<string | null | Member[]>(typed, typedReader(typed));
    return () => {
      const [rest, shredded = null] = [binary(), readTyped?.()];
      if (shredded === null) return rest && decoder.json(rest);
      if (typeof shredded === 'string') {
        if (rest) throw new Error('a variant has two values');
        return shredded;
      }
      const isShredded = (key: string) => typed && childOf(typed, key);
      const others = rest ? [...decoder.members(rest)].filter(([key]) => !isShredded(key)) : [];
      return jsonOfMembers([...shredded, ...others].sort(([a], [b]) => compareData(a, b)));
    };
  }

  function typedReader(typed: SchemaNode): Reader<string | null | Member[]> {
    if (typed.children.length === 0) return leafReader(typed);
    const list = listIn(typed);
    if (list) {
      const read = unlessAbsent(list.element, pairReader(list.element));
      return () => jsonArray(repeatsOf(list.repeated, read));
    }
    const fields = typed.children.map((field) => [field.element.name, unlessAbsent(field, pairReader(field))] as const);
    return () =>
      fields.flatMap(([key, read]): Member[] => {
        const json = read();
        return json === null ? [] : [[key, json]];
      });
  }

  const [metadata, read] = [bytesReader(childOf(variant, 'metadata')), pairReader(variant)];
  return () => {
    const keys = metadata();
    if (!keys) throw new Error('a variant has no metadata');
    decoder = new VariantDecoder(keys, onRounding);
    const json = read();
    return json === 'null' ? null : json;
  };
}
