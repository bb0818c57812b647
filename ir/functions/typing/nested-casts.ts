import { indexOfName } from '../../catalog.ts';
import { call, caseOf, isNull, literal, ref } from '../../expressions/build.ts';
import { canFail } from '../../expressions/domain.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { isCallOf } from '../../expressions/nested-identities.ts';
import { CONVERT } from '../../expressions/primitives/exact.ts';
import { ELEMENT, PACK, RETYPE } from '../../expressions/primitives/nested.ts';
import { pack, unpack } from '../../nested.ts';
import { checkedEntries } from '../../types/nested/values.ts';
import {
  elementTypeOf,
  isNested,
  isRow,
  type NestedType,
  partsOf,
  type SqlType,
  type StructType,
  typeName,
} from '../../types.ts';
import { integerLiteral, textLiteral } from './constants.ts';
import { UNRESOLVED, UNTYPED } from './type-classes.ts';

/** How the elements are converted: as storing does, or as CAST does. */
export type Convert = (value: Expr, type: SqlType) => Expr;

/** For each field of the target, the position of the source's field that fills it, or -1. ROW goes by position. */
function matchedFields(from: StructType, to: StructType): number[] | undefined {
  if (isRow(from) || isRow(to)) return from.fields.length === to.fields.length ? [...to.fields.keys()] : undefined;
  const positions = to.fields.map(({ name }) => indexOfName(from.fields, name));
  return from.fields.length === 0 || positions.some((position) => position >= 0) ? positions : undefined;
}

/** Whether a cast leaves out a field of a struct, at any level. */
export function dropsFields(from: SqlType, to: SqlType): boolean {
  if (from.kind !== to.kind) return false;
  if (from.kind !== 'struct' || to.kind !== 'struct')
    return partsOf(from).some((part, i) => dropsFields(part, partsOf(to)[i]));
  const positions = matchedFields(from, to);
  const isDropped = (part: SqlType, at: number) =>
    !positions?.includes(at) || dropsFields(part, to.fields[positions.indexOf(at)].type);
  return positions !== undefined && partsOf(from).some(isDropped);
}

/** Whether a conversion leaves an element's packed form as it is. */
const keepsBytes = (converted: Expr): boolean =>
  converted.kind === 'column' ||
  ((isCallOf(RETYPE, converted) || isCallOf(CONVERT, converted)) &&
    !canFail(converted) &&
    keepsBytes(converted.args[0]));

/** For each leaf of a type, whether it is untyped. */
export const untypedLeaves = (type: SqlType): boolean[] =>
  isNested(type) ? partsOf(type).flatMap(untypedLeaves) : [type === UNTYPED];

const operations = new WeakMap<Convert, Map<string, Operation>>();

/** The operation that makes each element of the result from the source's elements. Equal casts share one. */
function elementwise(from: NestedType, to: NestedType, convert: Convert, parts: readonly Expr[], positions?: number[]) {
  const known = operations.get(convert) ?? new Map<string, Operation>();
  const key = `${typeName(from)} ${untypedLeaves(from)} to ${typeName(to)}`;
  const operation: Operation = known.get(key) ?? {
    name: 'convert_elements',
    total: to.kind !== 'map' && !parts.some(canFail),
    evaluate([packed]) {
      const elements = unpack(from, packed);
      const converted = positions
        ? parts.map((part, i) => evaluate(part, () => elements[positions[i]]))
        : elements.map((element) => evaluate(parts[0], () => element));
      return to.kind === 'map' ? checkedEntries(pack(to, converted)) : pack(to, converted);
    },
  };
  operations.set(convert, known.set(key, operation));
  return operation;
}

/** Converts a nested value to another type of its kind, an element at a time. */
export function castNested(value: Expr, to: NestedType, convert: Convert): Expr | undefined {
  const from = value.type;
  if (!isNested(from)) return undefined;
  const part = (element: Expr, type: SqlType) =>
    convert(element.type === UNTYPED ? literal(UNRESOLVED, null) : element, type);
  const sample = (type: SqlType) => ref({ name: 'element', type });
  if (from.kind !== 'struct' && to.kind === from.kind) {
    const type = elementTypeOf(to);
    if (isCallOf(PACK, value) && to.kind === 'list')
      return { ...value, type: to, args: value.args.map((element) => part(element, type)) };
    const each = part(sample(elementTypeOf(from)), type);
    const isSame = keepsBytes(each) || elementTypeOf(from) === UNTYPED;
    return call(isSame ? RETYPE : elementwise(from, to, convert, [each]), to, value);
  }
  if (from.kind === 'struct' && to.kind === 'map' && to.key.kind === 'varchar' && !isRow(from)) {
    const entries = from.fields.map(({ name, type }, i) => {
      const field = part(call(ELEMENT, type, value, integerLiteral(i)), to.value);
      return call(PACK, elementTypeOf(to), convert(textLiteral(name), to.key), field);
    });
    return caseOf([[isNull(value), literal(to, null)]], call(PACK, to, ...entries));
  }
  if (from.kind !== 'struct' || to.kind !== 'struct') return undefined;
  const positions = matchedFields(from, to);
  if (!positions) return undefined;
  const fieldsFrom = (field: (position: number) => Expr) =>
    to.fields.map(({ type }, i) => part(positions[i] < 0 ? literal(UNRESOLVED, null) : field(positions[i]), type));
  if (isCallOf(PACK, value)) return call(PACK, to, ...fieldsFrom((position) => value.args[position]));
  const parts = fieldsFrom((position) => sample(from.fields[position].type));
  const isSame = (position: number, i: number) =>
    position === i && (keepsBytes(parts[i]) || from.fields[i].type === UNTYPED);
  if (positions.length === from.fields.length && positions.every(isSame)) return call(RETYPE, to, value);
  if (value.kind !== 'column') return call(elementwise(from, to, convert, parts, positions), to, value);
  const fields = fieldsFrom((position) => call(ELEMENT, from.fields[position].type, value, integerLiteral(position)));
  return caseOf([[isNull(value), literal(to, null)]], call(PACK, to, ...fields));
}
