import ts from 'typescript';
import { bare, isFunctionNode, OutsideSubset } from '../syntax.ts';
import { globalNamed } from './globals.ts';
import type { LoweringContext } from './site.ts';
import type { JsValue } from './values.ts';
import type { LexicalScope, NameBinding } from './variables.ts';

/** Finds where a module declares a name. It finds nothing for the standard library. */
export type Declarations = (name: ts.Identifier) => ts.Declaration | undefined;

const isLibrary = (name: string): boolean => /^[A-Z]/.test(name) && name in globalThis;

/** A step of a typed query takes outside values beside its function. */
const howToPass = (name: string): string =>
  `; pass it after the function and take it as the last parameter, as in \`.where((row, { ${name} }) => …, { ${name} })\``;

/** The names that a function does not declare: the standard library, and its module's helpers and constants. */
export function outsideScope(siteOf: () => LoweringContext, declarationOf: Declarations): LexicalScope {
  return (name): NameBinding => {
    const declaration = declarationOf(name);
    const refuse = (): never => {
      const advice = siteOf().builder.propagatesNull && !isLibrary(name.text) ? howToPass(name.text) : '';
      throw new OutsideSubset(`"${name.text}" comes from outside the function${advice}`, name);
    };
    const read = () => (declaration ? declaredValue(declaration, siteOf()) : globalNamed(name.text, siteOf().builder));
    return { isGlobal: !declaration, read: () => read() ?? refuse(), write: refuse };
  };
}

/** A member of `Math` or `Number`, unless the function has a variable of that name. */
export function libraryMember(
  { expression, name }: ts.PropertyAccessExpression,
  site: LoweringContext,
): JsValue | undefined {
  if (!ts.isIdentifier(expression) || !site.scope(expression).isGlobal) return undefined;
  const path = `${expression.text}.${name.text}`;
  const member = globalNamed(path, site.builder);
  if (member || !(expression.text in globalThis)) return member;
  const advice = path === 'Date.now' && site.builder.propagatesNull ? howToPass('now') : '';
  throw new OutsideSubset(`${path} is not in the subset${advice}`);
}

function declaredValue(declaration: ts.Declaration, site: LoweringContext): JsValue | undefined {
  if (isFunctionNode(declaration)) return site.closure(declaration, site);
  const isConstant = ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
  if (!isConstant || !declaration.initializer) return undefined;
  const { initializer } = declaration;
  const value = site.lower(initializer, site);
  // Other code of the module could change what an object holds.
  const isFrozen = ts.isAsExpression(initializer) && ts.isConstTypeReference(initializer.type);
  if (isFrozen || (value.kind !== 'object' && value.kind !== 'array')) return value;
  throw new OutsideSubset('an object or array must be declared `as const`', bare(initializer));
}
