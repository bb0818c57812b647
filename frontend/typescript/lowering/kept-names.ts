import ts from 'typescript';
import type { LoweringContext } from './site.ts';
import type { JsValue } from './values.ts';

/**
 * With `keepNames`, which tsx sets, esbuild passes each inner function through `__name(f, "f")`. That sets its `name`,
 * which the subset cannot read, and returns it. Once minified, the call looks just like that of a user's own wrapper,
 * such as `cached(f, "f")`, so only the full name is trusted.
 */
export function functionWithKeptName(
  { expression, arguments: args }: ts.CallExpression,
  site: LoweringContext,
): JsValue | undefined {
  const isHelper = ts.isIdentifier(expression) && /^__name\$?\d*$/.test(expression.text);
  if (!isHelper || !site.scope(expression).isGlobal || args.length !== 2 || !ts.isStringLiteral(args[1]))
    return undefined;
  const value = site.lower(args[0], site);
  return value.kind === 'function' ? value : undefined;
}
