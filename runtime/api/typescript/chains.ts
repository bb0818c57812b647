import {
  type Address,
  bindStoredView,
  type Environment,
  filesOfViews,
  locateGiven,
  type Namespace,
  namespaceOf,
  parseSql,
} from '../../../frontend/sql/index.ts';
import type { QueryChain } from '../../../frontend/typescript/queries/clauses.ts';
import type { ViewInfo } from '../../../ir/catalog.ts';
import type { FileReference } from '../../../ir/files.ts';
import type { Statement } from '../../../ir/statement.ts';
import { cacheKeyOf } from './cache-key.ts';
import { frontEnd } from './functions.ts';

/** A typed query that is ready to be bound: the counterpart of a parsed statement. */
export interface ParsedTypedQuery {
  readonly chain: QueryChain;
  readonly cacheKey: string;
  readonly parseMs: 0;
  filesNeeded(namespace: Namespace): FileReference[];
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
    chain,
    cacheKey: cacheKeyOf(chain),
    parseMs: 0,
    filesNeeded: (namespace) =>
      filesOfViews(
        relationsOf(chain).map((name) => locateGiven(name, namespace)),
        namespace,
      ),
    bind(environment) {
      const bindView = (view: ViewInfo, address: Address) => bindStoredView(view, address, environment);
      const namespace = namespaceOf(environment.catalog, environment.searchPath);
      return { kind: 'query', query: bindChain(chain, { namespace, bindView }) };
    },
  };
}
