import type { Node } from 'libpg-query';
import { foldName, sameName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { DEFAULT_SCHEMA } from '../../../ir/qualified-names.ts';
import { checkLimit } from '../limits.ts';

/** A column as SQL names it. */
export interface ScopeField {
  readonly name: string;
  readonly value: Expr;
  /** It can be named, but `*` and NATURAL leave it out. */
  readonly isImplicit?: boolean;
  /** What DuckDB calls it. That counts only where the name means nothing else. */
  readonly otherName?: string;
}

export const explicitFields = (fields: readonly ScopeField[]): ScopeField[] =>
  fields.filter(({ isImplicit }) => !isImplicit);

/** An item of a select list: an expression that is yet to be bound, or a value that is known, as those of `*` are. */
export interface SelectItem {
  readonly name: string;
  readonly node?: Node;
  readonly value?: Expr;
}

/** An item of a FROM clause. */
export interface FromSource {
  readonly name: string | undefined;
  /** Where it is, if it is a table or view with no alias. */
  readonly home?: { readonly database: string; readonly schema: string };
  readonly fields: readonly ScopeField[];
  readonly primaryKey?: readonly ScopeField[];
}

/** The names that a FROM clause offers. */
export interface NameScope {
  readonly sources: readonly FromSource[];
  /** What `*` stands for, and what a name with no table can mean. USING merges two fields into one here. */
  readonly fields: readonly ScopeField[];
}

export const EMPTY_SCOPE: NameScope = { sources: [], fields: [] };

export const scopeOf = (source: FromSource): NameScope => ({ sources: [source], fields: source.fields });

function isQualifiedBy({ home }: FromSource, qualifier: readonly string[]): boolean {
  const [last, first] = qualifier.map(foldName).reverse();
  const [database, schema] = [foldName(home?.database ?? ''), foldName(home?.schema ?? DEFAULT_SCHEMA)];
  const isSchema = last === schema || (last === 'main' && schema === DEFAULT_SCHEMA);
  if (qualifier.length === 1) return isSchema || (last === database && schema === DEFAULT_SCHEMA);
  return qualifier.length === 0 || (qualifier.length === 2 && isSchema && first === database);
}

const sourcesNamed = ({ sources }: NameScope, name: string): FromSource[] =>
  sources.filter((source) => sameName(source.name, name));

/** The item that a name means, after that of a schema or a database if there is a qualifier. */
export function findSource(scope: NameScope, name: string, qualifier: readonly string[] = []): FromSource | undefined {
  const [source, second] = sourcesNamed(scope, name).filter((each) => isQualifiedBy(each, qualifier));
  if (second)
    throw new SinterError('AMBIGUOUS_NAME', `table "${name}" is ambiguous; write its schema, or give it an alias`);
  return source;
}

/** Tables of one name can stand side by side if their schemas tell them apart. */
const clash = ({ home: a }: FromSource, { home: b }: FromSource): boolean =>
  !a || !b || (a.database === b.database && a.schema === b.schema);

/** The names of both scopes. */
export function mergeScopes(left: NameScope, right: NameScope): NameScope {
  const repeated = right.sources.find(
    (source) => source.name !== undefined && sourcesNamed(left, source.name).some((other) => clash(source, other)),
  );
  if (repeated) throw new SinterError('DUPLICATE_NAME', `table "${repeated.name}" appears twice; give one an alias`);
  checkLimit('tables in a FROM clause', left.sources.length + right.sources.length);
  return { sources: [...left.sources, ...right.sources], fields: [...left.fields, ...right.fields] };
}

const indexes = new WeakMap<readonly ScopeField[], Map<string, ScopeField | 'ambiguous'>>();

function lookUp(fields: readonly ScopeField[], name: string): ScopeField | 'ambiguous' | undefined {
  let index = indexes.get(fields);
  if (!index) {
    index = new Map();
    for (const field of fields) {
      const folded = foldName(field.name);
      index.set(folded, index.has(folded) ? 'ambiguous' : field);
    }
    indexes.set(fields, index);
  }
  return index.get(foldName(name));
}

export const hasField = (fields: readonly ScopeField[], name: string): boolean => lookUp(fields, name) !== undefined;

export const ambiguousColumn = (name: string): SinterError =>
  new SinterError('AMBIGUOUS_NAME', `column "${name}" is ambiguous`);

/** The one field of this name, if there is any. */
export function findField(fields: readonly ScopeField[], name: string): ScopeField | undefined {
  const found = lookUp(fields, name);
  if (found === 'ambiguous') throw ambiguousColumn(name);
  return found;
}
