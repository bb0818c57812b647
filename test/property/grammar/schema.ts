import type { Choices } from '../choices.ts';
import { literal } from './literals.ts';
import { type Kind, type Relation, SQL_TYPES } from './scope.ts';

const TABLES: Readonly<Record<string, Readonly<Record<string, Kind>>>> = {
  t: { a: 'int', b: 'int', s: 'text', m: 'decimal', x: 'float', f: 'bool', d: 'date', ts: 'timestamp' },
  u: { a: 'int', c: 'int', s: 'text', m: 'decimal', d: 'date', gap: 'interval' },
  v: { b: 'int', s: 'text', x: 'float', f: 'bool', clock: 'time' },
};

/** The tables that the grammar queries. */
export const RELATIONS: readonly Relation[] = Object.entries(TABLES).map(([name, columns]) => ({
  name,
  columns: Object.entries(columns).map(([sql, kind]) => ({ sql, kind })),
}));

/** A script that creates them, with a few rows each. A table may be empty, and a column may have no NULL. */
export function randomSetup(choices: Choices): string {
  const statements = RELATIONS.flatMap(({ name, columns }) => {
    const types = columns.map(({ kind }) =>
      kind === 'int' ? choices.pick(['INTEGER', 'INTEGER', 'BIGINT', 'SMALLINT']) : SQL_TYPES[kind],
    );
    const create = `CREATE TABLE ${name} (${columns.map(({ sql }, index) => `${sql} ${types[index]}`).join(', ')})`;
    if (choices.oneIn(30)) return [create];
    const nullRarities = columns.map(() => choices.pick([4, 4, 1000]));
    const row = () => `(${columns.map(({ kind }, index) => literal(choices, kind, nullRarities[index])).join(', ')})`;
    return [create, `INSERT INTO ${name} VALUES ${choices.some(3, 11, row).join(', ')}`];
  });
  return statements.join(';\n');
}
