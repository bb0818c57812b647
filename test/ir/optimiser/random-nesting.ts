import type { Choices } from '../../property/choices.ts';

/** A random query that nests subqueries and joins of every kind, over the tables of `SMALL_TABLES`. */
export const nestedQuery = (choices: Choices): string => new QueryWriter(choices).select([], 3);

/** Every relation has the INTEGER columns `id`, `a` and `b`. A scope lists the aliases that may be read. */
class QueryWriter {
  private aliases = 0;

  constructor(private readonly choices: Choices) {}

  private pick<T>(...options: T[]): T {
    return this.choices.pick(options);
  }

  private either(...makers: (() => string)[]): string {
    return this.pick(...makers)();
  }

  private column(scope: readonly string[]): string {
    return `${this.pick(...scope)}.${this.pick('id', 'a', 'a', 'b', 'b')}`;
  }

  private value(scope: readonly string[], depth: number): string {
    const column = () => this.column(scope);
    const simple = [column, column, column, () => `coalesce(${column()}, 2)`, () => `(${column()} + ${column()})`];
    if (depth <= 0) return this.either(...simple);
    return this.either(
      ...simple,
      ...simple,
      () => this.scalarSubquery(scope, depth - 1),
      () => {
        return `CASE ${this.condition(scope, scope, depth)} WHEN true THEN 1 WHEN false THEN 0 END`;
      },
    );
  }

  private scalarSubquery(scope: readonly string[], depth: number): string {
    const from = `FROM (${this.select(scope, depth)}) q`;
    return this.either(
      () => `(SELECT ${this.aggregate('q')} ${from})`,
      () => `(SELECT ${this.aggregate('q')} ${from} WHERE q.a = ${this.column(scope)})`,
      () => `(SELECT q.a ${from} ORDER BY 1 ${this.pick('ASC', 'DESC')} LIMIT 1)`,
    );
  }

  private aggregate(alias: string): string {
    const call = this.pick(
      'count(*)',
      'count(#)',
      'sum(#)',
      'min(#)',
      'max(#)',
      'count(DISTINCT #)',
      'sum(DISTINCT #)',
    );
    return `${call.replace('#', this.column([alias]))}::int`;
  }

  /** Its first operands come from `own`. */
  private condition(own: readonly string[], scope: readonly string[], depth: number): string {
    const operator = () => this.pick('=', '=', '=', '<', '>=', '<>');
    const nested = () => this.condition(own, scope, depth - 1);
    const subquery = () => `(SELECT ${this.pick('a', 'b')} FROM (${this.select(scope, depth - 1)}) q)`;
    const simple = [
      () => `${this.column(own)} = ${this.column(scope)}`,
      () => `${this.column(own)} ${operator()} ${this.value(scope, depth)}`,
      () => `${this.column(own)} ${this.pick('= 1', '< 3', '> 1', 'IN (1, 2, 5)', 'IS NULL', 'IS NOT NULL')}`,
      () => `${this.column(own)} IS ${this.pick('', 'NOT')} DISTINCT FROM ${this.column(scope)}`,
    ];
    if (depth <= 0) return `(${this.either(...simple)})`;
    return `(${this.either(
      ...simple,
      () => `${nested()} AND ${nested()}`,
      () => `${nested()} OR ${nested()}`,
      () => `${this.pick('', 'NOT')} EXISTS ${subquery()}`,
      () => `${this.column(own)} ${this.pick('IN', 'NOT IN', '< ANY', '>= ALL')} ${subquery()}`,
    )})`;
  }

  private relation(scope: readonly string[], depth: number): string {
    const table = () => this.pick('t', 't', 't', 'u', 'u', 'u', 'v', 'v', 'v', 'e');
    return depth <= 0 ? table() : this.either(table, table, () => `LATERAL (${this.select(scope, depth - 1)})`);
  }

  private from(outer: readonly string[], depth: number): { sql: string; own: string[] } {
    const own = [`r${this.aliases++}`];
    let sql = `${this.relation(outer, depth)} ${own[0]}`;
    for (let joins = this.pick(0, 0, 0, 1, 1, 2); joins > 0; joins--) {
      const type = this.pick('INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL');
      const alias = `r${this.aliases++}`;
      const visible = type === 'INNER' || type === 'LEFT' ? [...outer, ...own] : outer;
      const terms = [`${this.column(own)} = ${this.column([alias])}`];
      own.push(alias);
      if (this.pick(true, false)) terms.push(this.condition(own, [...outer, ...own], 0));
      sql += ` ${type} JOIN ${this.relation(visible, depth)} ${alias} ON ${terms.join(' AND ')}`;
    }
    return { sql, own };
  }

  select(outer: readonly string[], depth: number): string {
    const { sql, own } = this.from(outer, depth);
    const scope = [...outer, ...own];
    const body = `FROM ${sql}${this.pick(true, true, false) ? ` WHERE ${this.condition(own, scope, depth)}` : ''}`;
    const columns = () => `${this.column(own)} AS id, ${this.value(scope, depth)} AS a, ${this.column(scope)} AS b`;
    const plain = () => `SELECT ${columns()} ${body}`;
    const aggregates = () => `${this.aggregate(this.pick(...own))} AS a, ${this.aggregate(this.pick(...own))} AS b`;
    const window = () => `OVER (PARTITION BY ${this.column(scope)} ORDER BY ${this.column(own)})`;
    return this.either(
      plain,
      plain,
      plain,
      plain,
      () => `SELECT DISTINCT ${columns()} ${body}`,
      () => `${plain()} ORDER BY 1, 2 DESC, 3 LIMIT ${this.pick(1, 3)} OFFSET ${this.pick(0, 0, 1)}`,
      () => `SELECT ${this.column(own)} AS id, ${aggregates()} ${body} GROUP BY 1`,
      () => `SELECT 1 AS id, ${aggregates()} ${body}`,
      () => `SELECT ${this.column(own)} AS id, ${this.column(own)} AS a, (rank() ${window()})::int AS b ${body}`,
      () => `(${plain()}) ${this.pick('UNION', 'UNION ALL', 'EXCEPT', 'INTERSECT')} (${this.select(outer, 0)})`,
      () => `WITH w AS (${plain()}) SELECT p.id, q.a, p.b FROM w p LEFT JOIN w q ON p.a = q.b`,
    );
  }
}
