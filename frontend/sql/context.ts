import type { Node, SelectStmt } from 'libpg-query';
import type { ViewDependency, ViewInfo } from '../../ir/catalog.ts';
import type { Column, Expr } from '../../ir/expressions/expression.ts';
import type { ParameterTrace } from '../../ir/expressions/parameter-trace.ts';
import type { FileReference, FileTable } from '../../ir/files.ts';
import type { FunctionEntry, StatementContext } from '../../ir/functions/definition.ts';
import type { Query } from '../../ir/plans/plan.ts';
import type { SequenceUse } from '../../ir/sequences.ts';
import type { Nesting } from './limits.ts';
import type { NameScope } from './names/scope.ts';
import type { Namespace } from './names/search-path.ts';
import type { QueryOutput } from './plans/output.ts';
import type { ViewReaders } from './plans/view-readers.ts';
import type { Answers } from './questions.ts';
import type { Located, SourceText } from './syntax/source-text.ts';

/**
 * Queries hold expressions, which hold queries. That recursion passes through here, so that imports run one way:
 *
 *     statements → definitions → writes → constraints → queries → files → expressions → context → plans → names → syntax
 */
interface QueryBinder {
  bindQuery(select: SelectStmt, context: BindContext): QueryOutput;
}

/** What surrounds the query that is being bound. A nested query gets a changed copy. */
export interface BindContext extends StatementContext, QueryBinder, Namespace {
  contentsOf(files: FileReference): FileTable;
  /** The user's own functions, by folded name. */
  readonly functions: ReadonlyMap<string, FunctionEntry>;
  /** The session's way to sequences. What is bound with it serves no other session. */
  sequences(): SequenceUse;
  /** Files give lists, structs and maps, and not their JSON. */
  readonly nestedValues?: boolean;
  /** `/` is DuckDB's, in the statement's own query. What the catalog keeps as text must mean the same to all. */
  readonly dividesAsDoubles?: boolean;
  /** Hears what a query does that its writer may not expect. */
  notify?(message: string): void;
  readonly text: SourceText;
  /** The whole statement, or the whole query of a view. */
  readonly tree: Node;
  readonly parameters: readonly unknown[];
  /** Present if the plan is to serve other parameters too. It is given these, and after them the statement's clock. */
  readonly trace?: ParameterTrace;
  readonly answers: Answers;
  readonly nesting: Nesting;
  /** The WITH queries in scope, by folded name. Each call gives a new reader. */
  readonly ctes: ReadonlyMap<string, () => Query>;
  /** The clause of the enclosing query whose columns a correlated or LATERAL query may read. */
  readonly outer?: EnclosingClause;
  /** The view whose text this is. */
  readonly view?: ViewInfo;
  readonly viewReaders: ViewReaders;
  /** Collects the tables and views that the text names. */
  readonly dependencies: Map<string, ViewDependency>;
}

/** All that a subquery may ask of the clause that it stands in. */
export interface EnclosingClause {
  readonly context: BindContext;
  readonly scope: NameScope;
  /** Where each column was first named, for errors that are only found once the whole clause is bound. */
  readonly references: Map<Column, Located>;
  bind(node: Node): Expr;
  /** One of the clause's values, in a form that the subquery can read. */
  lend(value: Expr): Expr;
}
