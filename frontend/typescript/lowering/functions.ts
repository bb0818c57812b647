import ts from 'typescript';
import { descendants, type FunctionNode, isFunctionNode, OutsideSubset } from '../syntax.ts';
import { completes, type RoutineBuilder } from './builder.ts';
import { assignedIn, declaring, initialise, isLexical, namesOf } from './declarations.ts';
import { lowerExpression } from './expressions.ts';
import { lowerCondition } from './logic.ts';
import { type Arm, armOf, merge } from './merge.ts';
import { type Declarations, outsideScope } from './outside.ts';
import type { BodySite, LoweringContext } from './site.ts';
import { lowerBlock } from './statements.ts';
import { type JsValue, UNDEFINED } from './values.ts';

interface CallOptions {
  readonly declarations?: Declarations;
  /** The caller only asks whether the result is truthy. */
  readonly asCondition?: boolean;
}

/** A function as a value. Each call of it writes its body into the builder's routine. */
export function functionValue(
  node: FunctionNode,
  builder: RoutineBuilder,
  { declarations = () => undefined, asCondition = false }: CallOptions = {},
): Extract<JsValue, { kind: 'function' }> {
  const scope = outsideScope(() => site, declarations);
  const site: LoweringContext = { builder, scope, active: new Set(), lower: lowerExpression, closure };
  return closure(node, site, asCondition);
}

function closure(
  node: FunctionNode,
  site: LoweringContext,
  asCondition = false,
): Extract<JsValue, { kind: 'function' }> {
  return {
    kind: 'function',
    call(args) {
      if (site.active.has(node)) throw new OutsideSubset('the function is recursive');
      site.active.add(node);
      const result = OutsideSubset.at(node, () => lowerBody(node, args, site, asCondition));
      site.active.delete(node);
      return result;
    },
  };
}

function lowerBody(
  node: FunctionNode,
  args: readonly JsValue[],
  outer: LoweringContext,
  asCondition: boolean,
): JsValue {
  const { builder } = outer;
  const { body, parameters } = node;
  if (!body) throw new OutsideSubset('the function is declared without its body');
  if (node.asteriskToken || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) {
    throw new OutsideSubset('generators and async functions are not in the subset');
  }
  const hoisted = descendants(node, ts.isVariableDeclarationList, isFunctionNode)
    .filter((list) => !isLexical(list))
    .flatMap(({ declarations }) => namesOf(declarations));
  const assigned = new Set([...assignedIn(node), ...hoisted]);
  const start: BodySite = { ...outer, assigned, jumps: new Map(), returning() {} };
  const site = declaring([...namesOf(parameters), ...hoisted], start);
  for (const [at, parameter] of parameters.entries()) initialise(parameter, args[at] ?? UNDEFINED, site);
  if (!ts.isBlock(body)) return asCondition ? lowerCondition(body, site) : site.lower(body, site);

  const returns: Arm[] = [];
  builder.block('return', (leave) => {
    const returning = (value: JsValue): void => {
      const arm = armOf(builder, () => value);
      returns.push(arm);
      builder.emit({ kind: 'block', label: { name: 'result' }, body: arm.steps });
      leave();
    };
    lowerBlock(body.statements, { ...site, returning });
    if (completes(builder.steps)) returning(UNDEFINED);
  });
  return merge(builder, returns);
}
