import type { TransactionStmt } from 'libpg-query';
import type { ControlStatement } from '../../../ir/statement.ts';
import { present } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';

export function bindTransaction({ kind, options, chain }: TransactionStmt): ControlStatement {
  if (options) throw unsupported('setting the mode of a transaction');
  if (chain) throw unsupported('AND CHAIN');
  switch (present(kind)) {
    case 'TRANS_STMT_BEGIN':
    case 'TRANS_STMT_START':
      return { kind: 'control', action: 'begin' };
    case 'TRANS_STMT_COMMIT':
      return { kind: 'control', action: 'commit' };
    case 'TRANS_STMT_ROLLBACK':
      return { kind: 'control', action: 'rollback' };
    default:
      throw unsupported(kind?.includes('PREPARE') ? 'a prepared transaction' : 'SAVEPOINT');
  }
}
