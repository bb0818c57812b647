import { literal } from './literals.ts';
import { anyKind, inner, type Kind, type Scope } from './scope.ts';
import { GENERIC_TEMPLATES, TEMPLATES } from './templates.ts';

/** An expression of a kind, with at most `depth` operators above any leaf. */
export function expression(scope: Scope, kind: Kind, depth: number): string {
  const { choices } = scope;
  if (depth === 0 || (kind !== 'bool' && choices.below(2) === 0)) return leaf(scope, kind);
  if (scope.nesting > 0 && choices.oneIn(4)) return subquery(scope, kind);
  if (choices.oneIn(6)) return expand(scope, choices.pick(GENERIC_TEMPLATES), depth - 1, kind);
  return expand(scope, choices.pick(TEMPLATES[kind]), depth - 1);
}

/** Fills in a template. */
export function expand(scope: Scope, template: string, depth: number, any = anyKind(scope)): string {
  return template
    .replace(/\{(.*?)\}/g, (_, alternatives: string) => scope.choices.pick(alternatives.split('|')))
    .replace(/<([a-z]+)>/g, (_, kind: Kind | 'any') => expression(scope, kind === 'any' ? any : kind, depth));
}

function leaf({ choices, terms, outer }: Scope, kind: Kind): string {
  const candidates = (outer.length > 0 && choices.oneIn(4) ? outer : terms).filter((term) => term.kind === kind);
  return candidates.length === 0 || choices.oneIn(5) ? literal(choices, kind, 10) : choices.pick(candidates).sql;
}

function subquery(scope: Scope, kind: Kind): string {
  const { choices } = scope;
  const query = (...kinds: Kind[]) => scope.query(inner(scope), kinds);
  if (kind !== 'bool') {
    return choices.either(
      () => `(SELECT ${choices.pick(['min', 'max'])}(c0) FROM (${query(kind)}) AS ${scope.newName()})`,
      () => `(SELECT c0 FROM (${query(kind)}) AS ${scope.newName()} ORDER BY 1 LIMIT 1)`,
    );
  }
  const compared = anyKind(scope);
  return choices.either(
    () => `(${expand(scope, '{|NOT }EXISTS', 0)} (${query('int')}))`,
    () => `(${expand(scope, '<any> {|NOT }IN', 0, compared)} (${query(compared)}))`,
    () => `(${expand(scope, '<any> {=|<>|<|>=} {ANY|ALL}', 0, compared)} (${query(compared)}))`,
    () => `(${expand(scope, '(<int>, <any>) {|NOT }IN', 0, compared)} (${query('int', compared)}))`,
  );
}

/** A condition that is often an equality between two sets of terms, as joins and correlations are. */
export function link(scope: Scope, others: Scope['terms']): string {
  const { choices } = scope;
  const term = choices.pick(scope.terms);
  const partners = others.filter(({ kind }) => kind === term.kind);
  if (partners.length === 0) return expression({ ...scope, terms: [...scope.terms, ...others] }, 'bool', 1);
  const operator = choices.pick(['=', '=', '=', '=', '<', '>=', '<>', 'IS NOT DISTINCT FROM']);
  return `(${term.sql} ${operator} ${choices.pick(partners).sql})`;
}
