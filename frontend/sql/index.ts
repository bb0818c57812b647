import type { CatalogInfo } from '../../ir/catalog.ts';
import type { Statement } from '../../ir/statement.ts';
import type { Context } from './context.ts';
import { checkParameters, instantLiteral } from './expressions/parameters.ts';
import { Nesting, withinStack } from './limits.ts';
import { bindQuery } from './queries/query.ts';
import { bindAnyStatement } from './statements/statement.ts';
import type { ParsedStatement } from './syntax/parse.ts';
import { unsupported } from './syntax/refusals.ts';

export { type ParsedStatement, parseSql } from './syntax/parse.ts';

function noFiles(): never {
  throw unsupported('reading a file here');
}

/** Resolves a statement's names and types against the tables as they are now, and plans its query. */
export function bindStatement(
  parsed: ParsedStatement,
  catalog: CatalogInfo,
  parameters: readonly unknown[],
  contentsOf: Context['contentsOf'] = noFiles,
): Statement {
  checkParameters(parameters, parsed.parameterCount);
  return withinStack(() =>
    bindAnyStatement(parsed.tree, {
      catalog,
      contentsOf,
      text: parsed.text,
      tree: parsed.tree,
      parameters,
      now: instantLiteral(new Date()),
      nesting: new Nesting(),
      ctes: new Map(),
      dependencies: new Map(),
      bindQuery,
    }),
  );
}
