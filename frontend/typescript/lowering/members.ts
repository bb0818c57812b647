import { and, call, compare, not, or } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { JS_EQUAL } from '../../../ir/expressions/javascript/numbers.ts';
import { FLOAT_ABS, FLOAT_TRUNC } from '../../../ir/expressions/primitives/float.ts';
import { BOOLEAN, DOUBLE } from '../../../ir/types.ts';
import { unknownName } from '../../sql/names/suggestions.ts';
import { OutsideSubset } from '../syntax.ts';
import type { RoutineBuilder } from './builder.ts';
import { asDouble, toText } from './coercions.ts';
import { equal, isNullish } from './comparisons.ts';
import { callDateMethod, isDate } from './dates.ts';
import { choose } from './merge.ts';
import { callMethod, lengthOf } from './strings.ts';
import { constant, isScalar, type JsValue, scalar, typeOf, UNDEFINED } from './values.ts';

/** `owner.name`. */
export function memberOf(owner: JsValue, name: string, builder: RoutineBuilder): JsValue {
  if (owner.kind === 'object') {
    const field = owner.fields.get(name);
    if (field) return field;
    if (builder.propagatesNull) throw unknownName('UNDEFINED_COLUMN', 'field', name, owner.fields.keys());
  } else if (owner.kind === 'array' && name === 'length') return constant(owner.items.length);
  else if (isScalar(owner) && typeOf(owner) === 'string' && name === 'length') return lengthOf(builder.present(owner));
  throw new OutsideSubset(`the property "${name}" is not in the subset`);
}

/** `owner[key]`. */
export function elementOf(owner: JsValue, key: Expr, builder: RoutineBuilder): JsValue {
  if (key.kind === 'literal' && typeof key.value === 'string') return memberOf(owner, key.value, builder);
  const index = builder.pinned('key', key);
  const among = (entries: readonly (readonly [Expr, JsValue])[]): JsValue =>
    entries.reduceRight(
      (rest, [test, value]) =>
        () =>
          choose(builder, test, () => value, rest),
      () => {
        builder.escape();
        return UNDEFINED;
      },
    )();
  if (owner.kind === 'object' && owner.fields.size > 0) {
    const name = builder.pinned('name', toText(index, builder));
    return among([...owner.fields].map(([each, value]) => [compare('=', name, constant(each)), value]));
  }
  if (typeOf(key) === 'number' && owner.kind === 'array') {
    if (key.kind === 'literal' && key.value !== null) return owner.items[Number(key.value)] ?? UNDEFINED;
    return among(owner.items.map((value, at) => [equal(index, constant(at), true, builder), value]));
  }
  if (typeOf(key) !== 'number' || !isScalar(owner)) throw new OutsideSubset('this index is not in the subset');
  const position = asDouble(builder.present(index));
  builder.escapeIf(
    not(call(JS_EQUAL, BOOLEAN, position, call(FLOAT_ABS, DOUBLE, call(FLOAT_TRUNC, DOUBLE, position)))),
  );
  return callMethod(owner, 'at', [position], builder);
}

/** `owner.name(...args)`. */
export function callMember(owner: JsValue, name: string, args: readonly JsValue[], builder: RoutineBuilder): JsValue {
  if (isScalar(owner) && isDate(owner)) return callDateMethod(builder.present(owner), name);
  if (isScalar(owner)) {
    const scalars = args.map((arg) => scalar(arg));
    return callMethod(owner, name, scalars, builder);
  }
  if (owner.kind === 'array' && name === 'includes' && args.length === 1) {
    const wanted = builder.pinned('wanted', args[0]);
    return or(owner.items.map((item) => isSameValue(scalar(wanted), scalar(item), builder)));
  }
  return callValue(memberOf(owner, name, builder), args);
}

/** Unlike `===`, this finds NaN. */
function isSameValue(a: Expr, b: Expr, builder: RoutineBuilder): Expr {
  const same = equal(a, b, true, builder);
  if (typeOf(a) !== 'number' || typeOf(b) !== 'number' || (b.kind === 'literal' && !Number.isNaN(b.value))) return same;
  const isNotANumber = (value: Expr) => and([not(isNullish(value)), not(equal(value, value, true, builder))]);
  return or([same, and([isNotANumber(a), isNotANumber(b)])]);
}

export function callValue(callee: JsValue, args: readonly JsValue[]): JsValue {
  if (callee.kind === 'function') return callee.call(args);
  throw new OutsideSubset('what is called is not a function');
}
