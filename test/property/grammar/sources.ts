import { expand, expression, link } from './expressions.ts';
import { literal } from './literals.ts';
import { anyKind, flat, inner, type Kind, type Scope, type Term } from './scope.ts';

/** A FROM clause, and the columns that it brings into scope. */
export interface Source {
  readonly sql: string;
  readonly terms: readonly Term[];
}

/** The columns of a query with outputs of these kinds. */
export const outputsOf = (kinds: readonly Kind[]): Term[] => kinds.map((kind, index) => ({ kind, sql: `c${index}` }));

/** Kinds for the outputs of a derived table. The first is an integer, to join on. */
export const someKinds = (scope: Scope): Kind[] => ['int', ...scope.choices.some(0, 2, () => anyKind(scope))];

/** Tables and derived tables, joined. Subqueries join fewer, or their rows would multiply. */
export function source(scope: Scope): Source {
  let joined = item(scope);
  for (let joins = scope.choices.below(scope.outer.length > 0 ? 2 : 3); joins > 0; joins--)
    joined = join(scope, joined);
  return joined;
}

function aliased(scope: Scope, sql: string, columns: readonly Term[]): Source {
  const alias = scope.newName();
  const names =
    sql.startsWith('(VALUES') || sql.startsWith('generate_series') ? `(${columns.map((column) => column.sql)})` : '';
  return {
    sql: `${sql} AS ${alias}${names}`,
    terms: columns.map(({ kind, sql }) => ({ kind, sql: `${alias}.${sql}` })),
  };
}

function derived(scope: Scope, bodyScope: Scope): Source {
  const kinds = someKinds(scope);
  return aliased(scope, `(${scope.query(bodyScope, kinds)})`, outputsOf(kinds));
}

function item(scope: Scope): Source {
  const { choices } = scope;
  if (scope.nesting > 0 && choices.oneIn(5)) return derived(scope, inner({ ...scope, terms: [] }));
  if (choices.oneIn(12)) return joinUsing(scope);
  if (choices.oneIn(25))
    return aliased(scope, expand(scope, 'generate_series({1|-1|9}, {4|0}{|, 2|, -3})', 0), outputsOf(['int']));
  if (choices.oneIn(20)) {
    const kinds = someKinds(scope);
    const rows = choices.some(1, 3, () => `(${kinds.map((kind) => literal(choices, kind, 5)).join(', ')})`);
    return aliased(scope, `(VALUES ${rows.join(', ')})`, outputsOf(kinds));
  }
  const { name, columns } = choices.pick(scope.relations);
  return aliased(scope, name, columns);
}

/** Two tables joined on the columns that they share, each of which then comes once. */
function joinUsing(scope: Scope): Source {
  const { choices } = scope;
  const [left, right] = [choices.pick(scope.relations), choices.pick(scope.relations)];
  const shared = left.columns.filter((a) => right.columns.some((b) => a.sql === b.sql && a.kind === b.kind));
  if (shared.length === 0) return aliased(scope, left.name, left.columns);
  const keys = [...new Set(choices.some(1, 2, () => choices.pick(shared)))];
  const others = left.columns.filter((a) => !right.columns.some((b) => a.sql === b.sql));
  const kind = choices.pick(['', 'LEFT ', 'RIGHT ', 'FULL ']);
  const sides = `${left.name} AS ${scope.newName()} ${kind}JOIN ${right.name} AS ${scope.newName()}`;
  return aliased(scope, `(${sides} USING (${keys.map(({ sql }) => sql).join(', ')}))`, [...keys, ...others]);
}

function join(scope: Scope, left: Source): Source {
  const { choices } = scope;
  if (scope.nesting > 0 && choices.oneIn(10)) {
    const right = derived(scope, inner({ ...scope, terms: left.terms }));
    const sql = `${left.sql} ${choices.pick(['', 'LEFT '])}JOIN LATERAL ${right.sql} ON true`;
    return { sql, terms: [...left.terms, ...right.terms] };
  }
  const right = item(scope);
  const terms = [...left.terms, ...right.terms];
  const kind = choices.pick(['', '', 'LEFT ', 'LEFT ', 'RIGHT ', 'FULL ', 'CROSS ']);
  if (kind === 'CROSS ') return { sql: `${left.sql} CROSS JOIN ${right.sql}`, terms };
  // PostgreSQL runs a full join only on an equality.
  const integerOf = ({ terms }: Source) => terms.find(({ kind }) => kind === 'int')?.sql ?? '1';
  const key =
    kind === 'FULL '
      ? `${integerOf(left)} = ${integerOf(right)}`
      : link({ ...flat(scope), terms: right.terms }, left.terms);
  // Sinter refuses some subqueries in the condition of a full join.
  const residual = choices.maybe(
    3,
    () => ` AND ${expression({ ...(kind !== 'FULL ' && choices.oneIn(4) ? scope : flat(scope)), terms }, 'bool', 1)}`,
  );
  return { sql: `${left.sql} ${kind}JOIN ${right.sql} ON ${key}${residual}`, terms };
}
