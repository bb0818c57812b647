import { bindStoredView, type Environment, filesOfViews, parseSql } from '../../../frontend/sql/index.ts';
import type { QueryChain } from '../../../frontend/typescript/queries/clauses.ts';
import type { CatalogInfo, ViewInfo } from '../../../ir/catalog.ts';
import type { FileReference } from '../../../ir/files.ts';
import type { Statement } from '../../../ir/statement.ts';
import { cacheKeyOf } from './cache-key.ts';
import { frontEnd } from './functions.ts';

/** A typed query that is ready to be bound: the counterpart of a parsed statement. */
export interface ParsedTypedQuery {
  readonly cacheKey: string;
  readonly parseMs: 0;
  filesNeeded(catalog: CatalogInfo): FileReference[];
  bind(environment: Environment): Statement;
}

const relationsOf = ({ table, clauses }: QueryChain): string[] => [
  table,
  ...clauses.flatMap((clause) => (clause.kind === 'join' ? relationsOf(clause.other) : [])),
];

export async function chained(chain: QueryChain): Promise<ParsedTypedQuery> {
  const { bindChain } = await frontEnd();
  // A view is SQL, and the parser cannot be loaded in the middle of binding.
  await parseSql('');
  return {
    cacheKey: cacheKeyOf(chain),
    parseMs: 0,
    filesNeeded: (catalog) => filesOfViews(relationsOf(chain), catalog),
    bind(environment) {
      const bindView = (view: ViewInfo) => bindStoredView(view, environment);
      return { kind: 'query', query: bindChain(chain, { catalog: environment.catalog, bindView }) };
    },
  };
}
