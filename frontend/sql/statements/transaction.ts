import type { Node, TransactionStmt } from 'libpg-query';
import type { ControlStatement } from '../../../ir/statement.ts';
import { bodyIf, present } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';

export function bindTransaction({ kind, options = [], chain, savepoint_name }: TransactionStmt): ControlStatement {
  if (chain) throw unsupported('AND CHAIN');
  switch (present(kind)) {
    case 'TRANS_STMT_BEGIN':
    case 'TRANS_STMT_START':
      return { kind: 'control', action: 'begin', readOnly: isReadOnly(options) };
    case 'TRANS_STMT_COMMIT':
      return { kind: 'control', action: 'commit' };
    case 'TRANS_STMT_ROLLBACK':
      return { kind: 'control', action: 'rollback' };
    case 'TRANS_STMT_SAVEPOINT':
      return { kind: 'control', action: 'savepoint', name: present(savepoint_name) };
    case 'TRANS_STMT_RELEASE':
      return { kind: 'control', action: 'release', name: present(savepoint_name) };
    case 'TRANS_STMT_ROLLBACK_TO':
      return { kind: 'control', action: 'rollbackTo', name: present(savepoint_name) };
    default:
      throw unsupported('a prepared transaction');
  }
}

/** `SET TRANSACTION`. */
export function bindTransactionModes(modes: readonly Node[]): ControlStatement {
  if (isReadOnly(modes)) throw unsupported('READ ONLY after the start of a transaction');
  return { kind: 'control', action: 'setModes' };
}

/** Transactions are serialisable, which is at least what any isolation level asks, so no other mode matters. */
function isReadOnly(modes: readonly Node[]): boolean {
  const access = modes
    .map((mode) => bodyIf('DefElem', mode))
    .findLast((mode) => mode?.defname === 'transaction_read_only');
  return bodyIf('A_Const', access?.arg)?.ival?.ival === 1;
}
