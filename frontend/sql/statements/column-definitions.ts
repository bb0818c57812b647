import type { ColumnDef, Constraint } from 'libpg-query';
import type { ColumnDefinition } from '../../../ir/catalog.ts';
import type { BindContext } from '../context.ts';
import { readType, typeOf } from '../expressions/type-names.ts';
import { bodyOf, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { bindCompression } from './compression.ts';
import { bindDefault } from './defaults.ts';

/** A PRIMARY KEY or UNIQUE constraint, by column names. */
export interface WrittenKey {
  readonly primary: boolean;
  readonly names: readonly string[];
}

const CONSTRAINT_NAMES: Readonly<Record<string, string>> = { FOREIGN: 'FOREIGN KEY', NOTNULL: 'NOT NULL' };

/** Reads a key of a table, or of the column `own`. Any other constraint is refused. */
export function bindKey({ contype = 'CONSTR_NULL', conname: _, keys, ...rest }: Constraint, own?: string): WrittenKey {
  if (contype !== 'CONSTR_PRIMARY' && contype !== 'CONSTR_UNIQUE') {
    const word = contype.replace(/^CONSTR_(ATTR_)?/, '');
    throw unsupported(`the constraint ${CONSTRAINT_NAMES[word] ?? word.replaceAll('_', ' ')}`);
  }
  refuseRest(rest);
  return { primary: contype === 'CONSTR_PRIMARY', names: own === undefined ? stringsOf(keys) : [own] };
}

export function bindColumnDefinition(
  node: ColumnDef,
  context: BindContext,
): { column: ColumnDefinition; keys: WrittenKey[] } {
  const { colname, typeName, constraints: list = [], compression: format, is_local: _, ...rest } = node;
  const { text } = context;
  text.at(node, () => refuseRest(rest));
  const name = text.spelling(present(colname), node);
  const type = text.at(present(typeName), () => typeOf(readType(present(typeName))));
  const constraints = list.map((constraint) => bodyOf('Constraint', constraint));
  const has = (kind: Constraint['contype']): boolean => constraints.some(({ contype }) => contype === kind);
  if (has('CONSTR_NULL') && has('CONSTR_NOTNULL'))
    throw invalidQuery(`column "${name}" cannot be both NULL and NOT NULL`);
  const keys: WrittenKey[] = [];
  let defaultSql: string | undefined;
  for (const [i, constraint] of constraints.entries()) {
    text.at(constraint, () => {
      if (constraint.contype === 'CONSTR_DEFAULT') {
        if (defaultSql !== undefined) throw invalidQuery(`column "${name}" has two defaults`);
        bindDefault(constraint.raw_expr, type, context);
        defaultSql = text.textAfter('DEFAULT', constraint, constraints[i + 1]);
      } else if (constraint.contype !== 'CONSTR_NULL' && constraint.contype !== 'CONSTR_NOTNULL') {
        keys.push(bindKey(constraint, name));
      }
    });
  }
  const compression = text.at(node, () => bindCompression(format, type, context, node));
  return { column: { name, type, notNull: has('CONSTR_NOTNULL'), defaultSql, compression }, keys };
}
