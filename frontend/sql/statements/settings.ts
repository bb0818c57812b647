import type { Node, VariableSetStmt, VariableShowStmt } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import type { SettingStatement } from '../../../ir/statement.ts';
import { present } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { spellName } from '../syntax/spelling.ts';

export function bindSet({ kind, name, args = [], is_local }: VariableSetStmt): SettingStatement {
  if (is_local) throw unsupported('SET LOCAL');
  switch (present(kind)) {
    case 'VAR_RESET_ALL':
      return { kind: 'set' };
    case 'VAR_RESET':
    case 'VAR_SET_DEFAULT':
      return { kind: 'set', name: foldName(present(name)) };
    case 'VAR_SET_VALUE':
      if (name === 'search_path' || name === 'schema') return { kind: 'set', name: 'search_path', value: listOf(args) };
      if (args.length !== 1) throw invalidQuery('a setting takes one value');
      return { kind: 'set', name: foldName(present(name)), value: textOf(args[0]) };
    default:
      throw unsupported(`SET ${kind === 'VAR_SET_CURRENT' ? 'FROM CURRENT' : name}`);
  }
}

export const bindShow = ({ name }: VariableShowStmt): SettingStatement => ({
  kind: 'show',
  name: foldName(present(name)),
});

/** One string is the whole list, as in DuckDB. */
const listOf = (names: readonly Node[]): string =>
  names.length === 1 ? textOf(names[0]) : names.map((name) => spellName(textOf(name))).join(', ');

function textOf(value: Node): string {
  if (!('A_Const' in value)) throw invalidQuery('a setting takes a number, a word or a string');
  const { ival, fval, sval } = value.A_Const;
  return ival ? String(ival.ival ?? 0) : (fval?.fval ?? sval?.sval ?? '');
}
