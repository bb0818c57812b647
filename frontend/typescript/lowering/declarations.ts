import ts from 'typescript';
import { descendants, OutsideSubset } from '../syntax.ts';
import { propertyName } from './literals.ts';
import { memberOf } from './members.ts';
import type { BodySite } from './site.ts';
import { type JsValue, UNDEFINED } from './values.ts';
import { constantBinding, innerScope, variableBinding } from './variables.ts';

const namesIn = (pattern: ts.BindingName): string[] =>
  ts.isIdentifier(pattern)
    ? [pattern.text]
    : pattern.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));

export const namesOf = (declarations: readonly { readonly name: ts.BindingName }[]): string[] =>
  declarations.flatMap(({ name }) => namesIn(name));

export const isLexical = (list: ts.VariableDeclarationList): boolean => Boolean(list.flags & ts.NodeFlags.BlockScoped);

/** The names that anything below a node assigns to. */
export function assignedIn(root: ts.Node): string[] {
  const { FirstAssignment, LastAssignment, PlusPlusToken, MinusMinusToken } = ts.SyntaxKind;
  const isUnary = (node: ts.Node) => ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  const targets = [
    ...descendants(root, ts.isBinaryExpression)
      .filter(({ operatorToken: { kind } }) => kind >= FirstAssignment && kind <= LastAssignment)
      .map(({ left }) => left),
    ...descendants(root, isUnary)
      .filter(({ operator }) => operator === PlusPlusToken || operator === MinusMinusToken)
      .map(({ operand }) => operand),
  ];
  return targets.map((target) => target.getText());
}

/** A site that also has these names, which are not yet initialised. Those that are `fixed` are never variables. */
export function declaring(names: readonly string[], site: BodySite, fixed: readonly string[] = []): BodySite {
  const bindingOf = (name: string) =>
    (site.assigned.has(name) && !fixed.includes(name) ? variableBinding : constantBinding)(site.builder, name);
  return { ...site, scope: innerScope(site.scope, new Map(names.map((name) => [name, bindingOf(name)]))) };
}

/** The site inside a block, whose `let`, `const` and `function` names exist from its start. */
export function enterBlock(nodes: readonly ts.Node[], outer: BodySite): BodySite {
  const lists = nodes
    .map((node) => (ts.isVariableStatement(node) ? node.declarationList : node))
    .filter(ts.isVariableDeclarationList)
    .filter(isLexical);
  const namesFrom = (some: typeof lists) => some.flatMap(({ declarations }) => namesOf(declarations));
  const functions = nodes
    .filter(ts.isFunctionDeclaration)
    .flatMap((node) => (node.name ? [{ node, name: node.name }] : []));
  const constants = namesFrom(lists.filter(({ flags }) => flags & ts.NodeFlags.Const));
  const site = declaring([...namesFrom(lists), ...namesOf(functions)], outer, constants);
  for (const { node, name } of functions) site.scope(name).write(site.closure(node, site));
  return site;
}

type BindingTarget = Pick<ts.BindingElement, 'name' | 'initializer' | 'dotDotDotToken'>;

/** Gives a parameter or a variable its first value, taking objects and arrays apart. */
export function initialise({ name, initializer, dotDotDotToken }: BindingTarget, given: JsValue, site: BodySite): void {
  if (dotDotDotToken) throw new OutsideSubset('rest elements are not in the subset', dotDotDotToken);
  const value = given.kind === 'undefined' && initializer ? site.lower(initializer, site) : given;
  if (ts.isIdentifier(name)) {
    OutsideSubset.at(name, () => site.scope(name).write(value));
    return;
  }
  for (const [at, element] of name.elements.entries()) {
    if (!ts.isBindingElement(element)) continue;
    if (ts.isObjectBindingPattern(name)) {
      const key = propertyName(element.propertyName ?? element.name);
      initialise(element, element.dotDotDotToken ? UNDEFINED : memberOf(value, key, site.builder), site);
    } else if (value.kind === 'array') initialise(element, value.items[at] ?? UNDEFINED, site);
    else throw new OutsideSubset('only an array can be taken apart here', name);
  }
}

export function lowerDeclarations({ declarations }: ts.VariableDeclarationList, site: BodySite): void {
  for (const declaration of declarations) if (declaration.initializer) initialise(declaration, UNDEFINED, site);
}
