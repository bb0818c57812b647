import ts from 'typescript';
import { expected } from '../../../ir/errors.ts';
import { bare, isFunctionNode, OutsideSubset } from '../syntax.ts';
import { toNumber, toText } from './coercions.ts';
import { isNullish } from './comparisons.ts';
import { newDate } from './dates.ts';
import { functionWithKeptName } from './kept-names.ts';
import { lowerArray, lowerObject } from './literals.ts';
import { isLogical, logical, lowerCondition, lowerEffects } from './logic.ts';
import { callMember, callValue, elementOf, memberOf } from './members.ts';
import { choose } from './merge.ts';
import { BINARY, concatenate, UNARY } from './operators.ts';
import { libraryMember } from './outside.ts';
import type { LoweringContext } from './site.ts';
import { constant, isScalar, type JsValue, NULL, scalar, typeOf, UNDEFINED } from './values.ts';
import type { NameBinding } from './variables.ts';

const KEYWORDS = new Map([
  [ts.SyntaxKind.TrueKeyword, constant(true)],
  [ts.SyntaxKind.FalseKeyword, constant(false)],
  [ts.SyntaxKind.NullKeyword, NULL],
]);

/** Emits the steps that an expression takes, and gives its value. */
export const lowerExpression = (node: ts.Expression, site: LoweringContext): JsValue =>
  OutsideSubset.at(node, () => lowerBare(bare(node), site));

function lowerBare(node: ts.Expression, site: LoweringContext): JsValue {
  const { builder } = site;
  const lower = (part: ts.Expression) => lowerExpression(part, site);
  if (ts.isNumericLiteral(node)) return constant(Number(node.text));
  if (ts.isStringLiteralLike(node)) return constant(node.text);
  if (ts.isIdentifier(node)) return site.scope(node).read();
  if (ts.isBinaryExpression(node)) return lowerBinary(node, site);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return lowerUnary(node, site);
  if (ts.isCallExpression(node)) return lowerCall(node, site);
  if (ts.isNewExpression(node) && builder.propagatesNull && isGlobalDate(node.expression, site))
    return newDate(lowerArray(node.arguments ?? ts.factory.createNodeArray(), site).map((arg) => scalar(arg)));
  if (ts.isObjectLiteralExpression(node)) return lowerObject(node, site);
  if (ts.isArrayLiteralExpression(node)) return { kind: 'array', items: lowerArray(node.elements, site) };
  if (isFunctionNode(node)) return site.closure(node, site);
  // `?.` is lowered as `.`, since either leaves a null to a real call.
  if (ts.isElementAccessExpression(node)) {
    return elementOf(lower(node.expression), scalar(lower(node.argumentExpression)), builder);
  }
  if (ts.isPropertyAccessExpression(node)) {
    return libraryMember(node, site) ?? memberOf(lower(node.expression), node.name.text, builder);
  }
  if (ts.isConditionalExpression(node)) {
    const [yes, no] = [() => lower(node.whenTrue), () => lower(node.whenFalse)];
    return choose(builder, lowerCondition(node.condition, site), yes, no);
  }
  if (ts.isTemplateExpression(node)) {
    const parts = node.templateSpans.flatMap((span) => [scalar(lower(span.expression)), constant(span.literal.text)]);
    const filled = [constant(node.head.text), ...parts].filter((part) => part.kind !== 'literal' || part.value !== '');
    const [first = constant(''), ...rest] = filled;
    return rest.reduce((text, part) => concatenate(text, part, builder), toText(first, builder));
  }
  if (ts.isVoidExpression(node)) {
    lowerEffects(node.expression, site);
    return UNDEFINED;
  }
  const keyword = KEYWORDS.get(node.kind);
  return ts.isTypeOfExpression(node) ? lowerTypeOf(lower(node.expression), site) : (keyword ?? refuse());
}

const isGlobalDate = (node: ts.Expression, site: LoweringContext): boolean =>
  ts.isIdentifier(node) && node.text === 'Date' && site.scope(node).isGlobal === true;

function refuse(): never {
  throw new OutsideSubset('this expression is not in the subset');
}

function lowerTypeOf(value: JsValue, { builder }: LoweringContext): JsValue {
  if (!isScalar(value) || typeOf(value) === 'other') return refuse();
  const [ifNull, otherwise] = [() => constant('object'), () => constant(typeOf(value))];
  return choose(builder, isNullish(value), ifNull, otherwise);
}

function targetOf(given: ts.Expression, site: LoweringContext): NameBinding {
  const node = bare(given);
  if (ts.isIdentifier(node)) return site.scope(node);
  throw new OutsideSubset('only a local variable can be assigned to');
}

function lowerBinary(node: ts.BinaryExpression, site: LoweringContext): JsValue {
  const { builder } = site;
  const operator = node.operatorToken.getText();
  const right = () => lowerExpression(node.right, site);
  if (operator === ',') {
    lowerEffects(node.left, site);
    return right();
  }
  if (isLogical(operator)) return logical(operator, lowerExpression(node.left, site), right, builder);
  const apply = BINARY.get(operator);
  if (apply) return apply(lowerExpression(node.left, site), right(), builder);
  if (!operator.endsWith('=')) return refuse();

  const target = targetOf(node.left, site);
  const assign = (given: JsValue): JsValue => {
    const value = builder.pinned('value', given);
    target.write(value);
    return value;
  };
  const inner = operator.slice(0, -1);
  if (isLogical(inner)) return logical(inner, target.read(), () => assign(right()), builder);
  return assign(inner ? expected(BINARY.get(inner), operator)(target.read(), right(), builder) : right());
}

function lowerUnary(node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression, site: LoweringContext): JsValue {
  const { builder } = site;
  if (node.operator === ts.SyntaxKind.ExclamationToken) return lowerCondition(node, site);
  const apply = UNARY.get(node.operator);
  if (apply) return apply(scalar(lowerExpression(node.operand, site)), builder);
  const target = targetOf(node.operand, site);
  const before = toNumber(scalar(target.read()), builder);
  const step = constant(node.operator === ts.SyntaxKind.PlusPlusToken ? 1 : -1);
  const after = expected(BINARY.get('+'), 'addition')(before, step, builder);
  target.write(after);
  return ts.isPrefixUnaryExpression(node) ? after : before;
}

function lowerCall(node: ts.CallExpression, site: LoweringContext): JsValue {
  const callee = bare(node.expression);
  if (ts.isPropertyAccessExpression(callee) && !libraryMember(callee, site)) {
    return callMember(
      lowerExpression(callee.expression, site),
      callee.name.text,
      lowerArray(node.arguments, site),
      site.builder,
    );
  }
  return functionWithKeptName(node, site) ?? callValue(lowerExpression(callee, site), lowerArray(node.arguments, site));
}
