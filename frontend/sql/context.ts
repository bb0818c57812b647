import type { Node, SelectStmt } from 'libpg-query';
import type { CatalogInfo, ViewDependency, ViewInfo } from '../../ir/catalog.ts';
import type { FileContents, FileReference } from '../../ir/files.ts';
import type { FunctionEntry, ScalarContext } from '../../ir/functions/definition.ts';
import type { Query } from '../../ir/plans/plan.ts';
import type { Site } from './expressions/site.ts';
import type { Nesting } from './limits.ts';
import type { Output } from './queries/output.ts';
import type { ViewReaders } from './queries/view-readers.ts';
import type { SourceText } from './syntax/source-text.ts';

/** What surrounds the query that is being bound. A nested query gets a changed copy. */
export interface Context extends ScalarContext {
  readonly catalog: CatalogInfo;
  contentsOf(files: FileReference): FileContents;
  /** The user's own functions, by folded name. */
  readonly functions: ReadonlyMap<string, FunctionEntry>;
  readonly text: SourceText;
  /** The whole statement, or the whole query of a view. */
  readonly tree: Node;
  readonly parameters: readonly unknown[];
  readonly nesting: Nesting;
  /** The WITH queries in scope, by folded name. Each call gives a new reader. */
  readonly ctes: ReadonlyMap<string, () => Query>;
  /** The place in the enclosing query whose columns a correlated or LATERAL query may read. */
  readonly outer?: Site;
  /** The view whose text this is. */
  readonly view?: ViewInfo;
  readonly viewReaders: ViewReaders;
  /** Collects the tables and views that the text names. */
  readonly dependencies: Map<string, ViewDependency>;
  /** Queries hold expressions, which hold queries. The recursion passes through here, so that imports have no cycle. */
  bindQuery(select: SelectStmt, context: Context): Output;
}
