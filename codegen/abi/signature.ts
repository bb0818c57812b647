import { tableDomain } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { type Fingerprint, fingerprintOf, identityOf } from '../../ir/fingerprint.ts';
import type { Program, ScanFilter, Source } from '../../ir/pipelines/program.ts';
import type { Store } from '../../ir/pipelines/stores.ts';

type Part = Expr | Source | ScanFilter | Store;

/** Replaces what is read at run time by the little that the code knows of it. Everything else is in the key. */
function compiledIn(part: Part): object {
  switch (part.kind) {
    case 'literal':
      return part.parameter ? { ...part, value: part.value === null } : part;
    case 'call':
      return { ...part, operation: identityOf(part.operation), routine: part.operation.routine };
    case 'lookup':
      return { ...part, table: [part.table.first, tableDomain(part.table)] };
    case 'range':
      return { ...part, bounds: undefined };
    case 'scan':
      return { ...part, table: undefined };
    case 'values':
      return { ...part, rows: undefined };
    case 'numbers':
      return { ...part, count: undefined };
    case 'store':
      return { ...part, skip: undefined };
    case 'rows':
      return { ...part, limit: part.limit !== undefined };
    default:
      return part;
  }
}

/** These are told apart by identity. Others, such as types and ranges, may or may not be shared. */
const hasIdentity = (value: object): boolean => 'type' in value || ('kind' in value && !isType(value));

const isType = (value: object): boolean => Object.keys(value).every((key) => TYPE_KEYS.has(key));
const TYPE_KEYS = new Set(['kind', 'precision', 'scale', 'length']);

const signatures = new WeakMap<Program, Fingerprint>();

/** What identifies the code for a program: equal for programs that differ only in what that code reads at run time. */
export function signatureOf(program: Program): Fingerprint {
  const signature =
    signatures.get(program) ??
    fingerprintOf(program.steps, { hasIdentity, essenceOf: (part) => compiledIn(part as Part) });
  signatures.set(program, signature);
  return signature;
}
