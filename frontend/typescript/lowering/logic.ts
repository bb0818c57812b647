import ts from 'typescript';
import { and, compare, FALSE, not, or, TRUE } from '../../../ir/expressions/build.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { bare } from '../syntax.ts';
import type { RoutineBuilder } from './builder.ts';
import { toBoolean } from './coercions.ts';
import { isNullish } from './comparisons.ts';
import { armOf, choose, merge } from './merge.ts';
import type { LoweringContext } from './site.ts';
import { isScalar, type JsValue, scalar, typeOf } from './values.ts';

export const isLogical = (operator: string): boolean => ['&&', '||', '??'].includes(operator);

/** `left && right()`, and the same for `||` and `??`. */
export function logical(operator: string, given: JsValue, right: () => JsValue, builder: RoutineBuilder): JsValue {
  const left = builder.pinned('left', given);
  if (operator === '??') return orElse(left, right, builder);
  const isAnd = operator === '&&';
  const truthy = toBoolean(left, builder);
  if (truthy.kind === 'literal') return Boolean(truthy.value) === isAnd ? right() : left;
  const rest = armOf(builder, right);
  const isTruth = (value: JsValue): value is Expr =>
    isScalar(value) && typeOf(value) === 'boolean' && (builder.propagatesNull || !domainOf(value).nullable);
  if (isTruth(left) && isTruth(rest.value)) {
    // SQL's own connectives are what the optimiser splits and moves. They ignore an operand whose steps were skipped.
    const isOpen = not(compare('same', left, isAnd ? FALSE : TRUE));
    if (rest.steps.length > 0) builder.emit({ kind: 'if', condition: isOpen, yes: rest.steps, no: [] });
    return (isAnd ? and : or)([left, rest.value]);
  }
  const settled = armOf(builder, () => left);
  const [yes, no] = isAnd ? [rest, settled] : [settled, rest];
  builder.emit({ kind: 'if', condition: truthy, yes: yes.steps, no: no.steps });
  return merge(builder, [yes, no]);
}

function orElse(left: JsValue, right: () => JsValue, builder: RoutineBuilder): JsValue {
  return choose(builder, isNullish(left), right, () => (isScalar(left) ? builder.knownPresent(left) : left));
}

/** Whether an expression is truthy. Its parts may then differ in type, as in `name && age > 3`. */
export function lowerCondition(given: ts.Expression, site: LoweringContext): Expr {
  const node = bare(given);
  const { builder } = site;
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    return not(lowerCondition(node.operand, site));
  }
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText();
    const right = () => lowerCondition(node.right, site);
    if (operator === '&&' || operator === '||') {
      return scalar(logical(operator, lowerCondition(node.left, site), right, builder));
    }
    if (operator === ',') {
      lowerEffects(node.left, site);
      return right();
    }
  }
  return toBoolean(site.lower(node, site), builder);
}

/** An expression whose value is not used. Minifiers write `if` statements so. */
export function lowerEffects(given: ts.Expression, site: LoweringContext): void {
  const node = bare(given);
  const effectsOf = (part: ts.Expression) => () => lowerEffects(part, site);
  const operator = ts.isBinaryExpression(node) && node.operatorToken.getText();
  if (ts.isConditionalExpression(node)) {
    site.builder.when(lowerCondition(node.condition, site), effectsOf(node.whenTrue), effectsOf(node.whenFalse));
  } else if (ts.isBinaryExpression(node) && operator === ',') {
    for (const part of [node.left, node.right]) lowerEffects(part, site);
  } else if (ts.isBinaryExpression(node) && (operator === '&&' || operator === '||')) {
    const [yes, no] = operator === '&&' ? [effectsOf(node.right), () => {}] : [() => {}, effectsOf(node.right)];
    site.builder.when(lowerCondition(node.left, site), yes, no);
  } else site.lower(node, site);
}
