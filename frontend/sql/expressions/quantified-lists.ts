import type { Node } from 'libpg-query';
import { SinterError } from '../../../ir/errors.ts';
import {
  and,
  call,
  caseOf,
  compare,
  FALSE,
  isNull,
  literal,
  not,
  or,
  ref,
  TRUE,
} from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Column, Expr, Operation } from '../../../ir/expressions/expression.ts';
import { countOf, elementType, positionOf } from '../../../ir/functions/nested/build.ts';
import { resolveAs } from '../../../ir/functions/typing/casts.ts';
import { isAmong } from '../../../ir/functions/typing/comparison.ts';
import { constantOf, integerLiteral, nullOf } from '../../../ir/functions/typing/constants.ts';
import { asNested, shapeOf } from '../../../ir/functions/typing/shaped-text.ts';
import { UNRESOLVED, UNTYPED } from '../../../ir/functions/typing/type-classes.ts';
import { unpack } from '../../../ir/nested.ts';
import { BOOLEAN, listOf, typeName } from '../../../ir/types.ts';
import { bodyIf } from '../syntax/nodes.ts';
import type { ExpressionBinder } from './binder.ts';
import { applyOperator } from './calls/calls.ts';
import { parameterLiteral } from './parameters.ts';

/** `value op ANY (list)` or `ALL`. Elements that are known now are tested as those of IN are, which a scan can do. */
export function againstArray(operator: string, all: boolean, value: Expr, array: Node, binder: ExpressionBinder): Expr {
  const isMembership = operator === (all ? '<>' : '=');
  const test = (left: Expr, element: Expr) => applyOperator(operator, [left], [element], binder);
  const elements = writtenElements(array, binder) ?? elementsOf(bindList(array, value, binder));
  if (!Array.isArray(elements)) {
    if (isMembership) return all ? not(isElement(value, elements)) : isElement(value, elements);
    return holdsForElements(all, resolveAs(value, elementType(elements)), elements, test);
  }
  if (isMembership) return all ? not(isAmong(value, elements)) : isAmong(value, elements);
  const tests = elements.map((element) => test(value, element));
  return all ? and(tests) : or(tests);
}

/** The elements of ARRAY[…] or of a parameter, each of which takes its type from the other side. */
function writtenElements(array: Node, binder: ExpressionBinder): Expr[] | undefined {
  const written = bodyIf('A_ArrayExpr', array);
  if (written) return binder.bindAll(written.elements);
  const number = bodyIf('ParamRef', array)?.number ?? 0;
  const values = binder.context.parameters[number - 1];
  return Array.isArray(values) ? Array.from(values, (value) => parameterLiteral(value, number)) : undefined;
}

function bindList(array: Node, value: Expr, binder: ExpressionBinder): Expr {
  const list = resolveAs(binder.bind(array), listOf(value.type));
  if (['list', 'varchar'].includes(shapeOf(list.type).kind)) return binder.steps.repeatable(asNested(list, 'list'));
  throw new SinterError('TYPE_MISMATCH', `ANY and ALL need a list or a subquery, not ${typeName(list.type)}`);
}

/** The elements of a constant list, or else the list. */
function elementsOf(list: Expr): Expr[] | Expr {
  const constant = constantOf(list);
  if (!constant) return list;
  if (constant.value === null) return [nullOf(UNRESOLVED)];
  const type = elementType(list) === UNTYPED ? UNRESOLVED : elementType(list);
  return unpack(list.type, constant.value).map((element) => literal(type, element, constant.parameter));
}

function isElement(value: Expr, list: Expr): Expr {
  const has = (element: Expr) => not(isNull(positionOf(list, element)));
  return caseOf(
    [
      [compare('=', countOf(list), integerLiteral(0)), FALSE],
      [or([isNull(list), isNull(value)]), nullOf(BOOLEAN)],
      [has(value), TRUE],
      [has(nullOf(UNRESOLVED)), nullOf(BOOLEAN)],
    ],
    FALSE,
  );
}

function holdsForElements(all: boolean, value: Expr, list: Expr, test: (left: Expr, element: Expr) => Expr): Expr {
  const [left, element]: Column[] = [value.type, elementType(list)].map((type) => ({ name: 'operand', type }));
  const condition = test(ref(left), ref(element));
  const operation: Operation = {
    name: all ? 'all_elements' : 'any_element',
    acceptsNull: true,
    yieldsNull: true,
    evaluate([operand, packed]) {
      if (packed === null) return null;
      const results = unpack(list.type, packed).map((each) =>
        evaluate(condition, (column) => (column === left ? operand : each)),
      );
      return results.includes(Number(!all)) ? Number(!all) : results.includes(null) ? null : Number(all);
    },
  };
  return call(operation, BOOLEAN, value, list);
}
