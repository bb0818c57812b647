import { SinterError } from '../../errors.ts';
import { call, caseOf, compare, literal } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { ADD, CONVERT, SUBTRACT } from '../../expressions/primitives/exact.ts';
import { LENGTH, SLICE } from '../../expressions/primitives/text.ts';
import { simplify } from '../../expressions/simplify.ts';
import { splitElements } from '../../types/nested/packed.ts';
import { BIGINT, BLOB, INTEGER, typeName, VARCHAR } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { jsonBehind, jsonMember } from '../json/members.ts';
import { isJson } from '../json/values.ts';
import { operation } from '../operation.ts';
import { convert, resolveAs, resolved } from '../typing/casts.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { shapeOf, unspelled } from '../typing/shaped-text.ts';
import { isInteger, UNRESOLVED } from '../typing/type-classes.ts';
import {
  clampedPosition,
  countOf,
  elementAt,
  fieldAt,
  fieldOf,
  fieldsOf,
  positionFor,
  sliceOf,
  valueOfKey,
} from './build.ts';

const [ZERO, ONE] = [integerLiteral(0), integerLiteral(1)];

const mismatch = (message: string) => new SinterError('TYPE_MISMATCH', message);

function asSubscript(value: Expr): Expr {
  const subscript = resolveAs(value, BIGINT);
  if (isInteger(subscript.type)) return subscript;
  throw mismatch(`a subscript must be an integer, not ${typeName(subscript.type)}`);
}

const isText = ({ type }: Expr): boolean => type.kind === 'varchar' || type.kind === 'blob';
const lengthOf = (value: Expr): Expr => (isText(value) ? call(LENGTH, INTEGER, value) : countOf(value));
const atLeastZero = (value: Expr): Expr => caseOf([[compare('<', value, ZERO), ZERO]], value);

function fieldFor(struct: Expr, key: Expr): Expr {
  const constant = constantOf(key);
  if (!constant || constant.value === null) throw mismatch("a struct's field must be named by a constant");
  if (!isInteger(constant.type)) return fieldOf(struct, String(constant.value));
  const [position, { length }] = [Number(constant.value), fieldsOf(struct)];
  if (position >= 1 && position <= length) return fieldAt(struct, position - 1);
  throw new SinterError('UNDEFINED_COLUMN', `the struct has no field number ${position}; it has ${length}`);
}

/** A quoted number is a position in a text, and so is a bare NULL. */
const isNumeral = (key: Expr): boolean =>
  key.type === UNRESOLVED && /^(-?\d+|null)$/.test(String(constantOf(key)?.value));

const asKey = (key: Expr): Expr => (key.type.kind === 'varchar' ? resolved(key) : asSubscript(key));

/** `value[key]`: an element of a list, a field of a struct, the value in a map, or a character of a text. */
export function subscripted(written: Expr, key: Expr): Expr {
  if (written.type === UNRESOLVED && constantOf(written)?.value === null) return written;
  const value = unspelled(resolved(written));
  if (isJson(value.type) || (value.type.kind === 'varchar' && key.type.kind === 'varchar' && !isNumeral(key)))
    return jsonMember(value, asKey(key));
  if (jsonBehind(value)) return jsonMember(value, positionFor(asSubscript(key), ZERO));
  if (value.type.kind === 'struct') return fieldFor(value, key);
  if (value.type.kind === 'map') return valueOfKey(value, key);
  if (value.type.kind !== 'list' && !isText(value)) throw mismatch(`${typeName(value.type)} takes no subscript`);
  const position = positionFor(asSubscript(key), lengthOf(value));
  if (!isText(value)) return elementAt(value, position);
  return call(SLICE, value.type, value, position, caseOf([[compare('<', position, ZERO), ZERO]], ONE));
}

/** Whether a dot may follow the value. */
export const hasMembers = ({ type }: Expr): boolean =>
  ['struct', 'map', 'json', 'jsonb', 'varchar'].includes(shapeOf(type).kind);

export const withoutMembers = ({ type }: Expr): SinterError => mismatch(`${typeName(type)} has no fields`);

/** `value.name`: a field of a struct, or the value in a map. */
export function memberOf(value: Expr, name: string): Expr {
  if (!hasMembers(value) && value.type !== UNRESOLVED) throw withoutMembers(value);
  return subscripted(value, literal(UNRESOLVED, name));
}

const EVERY_NTH: Operation = operation('every_nth', (packed: string, step: number) => {
  if (step === 0) throw new SinterError('INVALID_ARGUMENT', 'the step of a slice must not be zero');
  const elements = splitElements(packed);
  return (step < 0 ? elements.reverse() : elements).filter((_, i) => i % step === 0).join('');
});

/** `value[first:last]`, both included. A bound that is left out is that end. */
export function sliced(written: Expr, first: Expr = ONE, last: Expr = integerLiteral(2 ** 30)): Expr {
  if (written.type === UNRESOLVED && constantOf(written)?.value === null) return written;
  const value = isJson(written.type) ? convert(written, VARCHAR) : unspelled(resolved(written));
  if (value.type.kind !== 'list' && !isText(value)) throw mismatch(`${typeName(value.type)} cannot be sliced`);
  const [from, to] = [first, last].map((bound) => positionFor(asSubscript(bound), lengthOf(value)));
  const skip = simplify(atLeastZero(from));
  const length = call(ADD, BIGINT, call(SUBTRACT, BIGINT, to, skip), ONE);
  const take = simplify(call(CONVERT, INTEGER, atLeastZeroWide(length)));
  return isText(value) ? call(SLICE, value.type, value, skip, take) : sliceOf(value, skip, take);
}

const atLeastZeroWide = (value: Expr): Expr => caseOf([[compare('<', value, ZERO), literal(BIGINT, 0n)]], value);

/** With a negative step the slice runs backwards, from its first bound down to its last. */
function stepped([list, first, last, step]: readonly Expr[]): Expr {
  const [a, b] = [first, last].map(clampedPosition);
  const forwardElse = (bound: Expr, other: Expr) => caseOf([[compare('>=', step, ZERO), bound]], other);
  return call(EVERY_NTH, list.type, sliced(list, forwardElse(a, b), forwardElse(b, a)), clampedPosition(step));
}

const subscript = (container: Overload<ScalarContext>['params'][number]): Overload<ScalarContext> => ({
  params: [container, 'unresolved'],
  build: ([value, key]) => subscripted(value, key),
});

export const ACCESSORS: readonly ScalarEntry[] = [
  {
    names: ['list_extract', 'list_element', 'array_extract'],
    description: 'The element at a position from 1, or from the end if that is negative; NULL if there is none.',
    example: ['list_extract(ARRAY[4, 5, 6], -1)', '6'],
    replaceable: true,
    overloads: [subscript('list'), subscript('struct'), subscript(VARCHAR)],
  },
  {
    names: ['struct_extract', 'struct_extract_at'],
    description: 'The field with a constant name, or position from 1.',
    example: ["struct_extract(struct_pack(a => 1), 'a')", '1'],
    replaceable: true,
    overloads: [subscript('struct')],
  },
  {
    names: ['list_slice', 'array_slice'],
    description: 'The elements from one position to another, both included, or every nth of them.',
    example: ['list_slice(ARRAY[4, 5, 6], 2, -1)', '[5, 6]'],
    replaceable: true,
    overloads: [
      ...(['list', VARCHAR, BLOB] as const).map(
        (container): Overload<ScalarContext> => ({
          params: [container, BIGINT, BIGINT],
          build: ([value, first, last]) => sliced(value, first, last),
        }),
      ),
      { params: ['list', BIGINT, BIGINT, BIGINT], build: stepped },
    ],
  },
];
