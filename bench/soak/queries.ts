import type { Dice } from './dice.ts';
import { aggregate, direction, groupKey, named, plainAggregate, scalar, type Term, windowCall } from './expressions.ts';
import { checksum, firstRows, type Relation, select } from './observation.ts';
import { Sources } from './sources.ts';
import type { Table } from './table.ts';

/** A query that has one right answer, of a few thousand rows at most and in a fixed order. */
export function drawQuery(dice: Dice, tables: readonly Table[]): string {
  const sources = new Sources(dice, tables);
  const observed = (draw: (dice: Dice, sources: Sources) => Relation) => () => {
    const relation = draw(dice, sources);
    return dice.chance(65) ? checksum(relation) : firstRows(dice, relation);
  };
  return dice.oneOf(
    [10, () => totals(dice, sources).sql],
    [12, observed(grouping)],
    [4, observed(projection)],
    [2, observed(setOperation)],
    [2, observed(windowed)],
    [1, observed(firstOfEach)],
    [2, observed(sharedGrouping)],
  );
}

function totals(dice: Dice, sources: Sources): Relation {
  const { sql, fields } = dice.chance(40) ? sources.join() : sources.any();
  return select(
    dice.several(1, 4, () => aggregate(dice, fields)),
    sql,
  );
}

function grouping(dice: Dice, sources: Sources): Relation {
  const { sql, fields } = dice.chance(30) ? sources.scan() : sources.any();
  const drawn = dice.several(1, dice.pick([1, 1, 3]), () => groupKey(dice, fields));
  const keys = [...new Map(drawn.map((key) => [key.sql, key])).values()];
  const values = dice.several(1, 3, () => aggregate(dice, fields));
  const list = keys.map((key) => key.sql).join(', ');
  const having = dice.chance(15) ? ` HAVING count(*) > ${dice.pick([1, 3, 100])}` : '';
  // The engines simplify an expression before or after they look for it among the grouping sets.
  const rollsUp = keys.every((key) => fields.some((field) => field === key)) && dice.chance(8);
  if (!rollsUp) return select([...keys, ...values], `${sql} GROUP BY ${list}${having}`);
  const level: Term = { sql: `GROUPING(${list})`, type: 'INTEGER' };
  return select([...keys, level, ...values], `${sql} GROUP BY ROLLUP (${list})${having}`);
}

function projection(dice: Dice, sources: Sources): Relation {
  const { sql, fields } = sources.any();
  return select(
    dice.several(1, 4, () => scalar(dice, fields)),
    sql,
    dice.pick(['', 'DISTINCT ']),
  );
}

function setOperation(dice: Dice, sources: Sources): Relation {
  const operands = [sources.scan(), sources.any()];
  const names = dice.several(1, 2, () => dice.pick(operands[0].fields).name);
  const [left, right] = operands.map(({ sql, fields }) =>
    select(
      names.map((name) => dice.pick(named(fields, name))),
      sql,
    ),
  );
  const operator = `${dice.pick(['UNION', 'INTERSECT', 'EXCEPT'])}${dice.pick(['', ' ALL'])}`;
  return { sql: `${left.sql} ${operator} ${right.sql}`, types: left.types };
}

function windowed(dice: Dice, sources: Sources): Relation {
  const { sql, fields } = sources.scan();
  return select([...named(fields, 'id'), ...dice.several(1, 2, () => windowCall(dice, fields))], sql);
}

function firstOfEach(dice: Dice, sources: Sources): Relation {
  const { sql, fields } = sources.scan();
  const [key, value, [id]] = [dice.pick(fields), dice.pick(fields), named(fields, 'id')];
  const order = `ORDER BY ${key.sql}, ${value.sql}${direction(dice)}, ${id.sql}`;
  const first = select([key, value, id], `${sql} ${order}`, `DISTINCT ON (${key.sql}) `);
  return { ...first, sql: `SELECT * FROM (${first.sql}) firsts` };
}

/** A CTE that has two readers, one of which joins its groups to a table's rows on a key of any type. */
function sharedGrouping(dice: Dice, sources: Sources): Relation {
  const [inner, outer] = [sources.any(), sources.scan()];
  const key = dice.pick(inner.fields);
  const groups = select([key, plainAggregate(dice, inner.fields)], `${inner.sql} GROUP BY 1`);
  const rows = select([...named(outer.fields, key.name), dice.pick(outer.fields)], outer.sql);
  const join = `${dice.pick(['JOIN', 'LEFT JOIN', 'RIGHT JOIN'])} g ON f.c0 = g.c0`;
  const items = 'f.c1 AS c0, g.c1 AS c1, (SELECT count(c1) FROM g) AS c2';
  return {
    sql: `WITH g AS (${groups.sql}), f AS (${rows.sql}) SELECT * FROM (SELECT ${items} FROM f ${join}) joined`,
    types: [rows.types[1], groups.types[1], 'BIGINT'],
  };
}
