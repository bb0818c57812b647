import { tableDomain } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { Program, ScanFilter, Source } from '../../ir/pipelines/program.ts';
import type { Store } from '../../ir/pipelines/stores.ts';

/** What identifies the code for a program. */
export interface Signature {
  /** Equal for programs that differ only in what generated code reads at run time. */
  readonly key: string;
  /** The program's objects, in an order that is the same for all programs of that key. */
  readonly parts: readonly object[];
}

type Part = Expr | Source | ScanFilter | Store;

const operationNumbers = new WeakMap<object, number>();
let operationCount = 0;

function operationNumber(operation: object): number {
  const number = operationNumbers.get(operation) ?? operationCount++;
  operationNumbers.set(operation, number);
  return number;
}

/** Replaces what is read at run time by the little that the code knows of it. Everything else is in the key. */
function compiledIn(part: Part): object {
  switch (part.kind) {
    case 'literal':
      return part.parameter ? { ...part, value: part.value === null } : part;
    case 'call':
      return { ...part, operation: operationNumber(part.operation), routine: part.operation.routine };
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

export function signatureOf(program: Program): Signature {
  const numbers = new Map<object, number>();
  let key = '';
  const write = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) {
      key += typeof value === 'string' ? `${value.length}:${value}` : `${Object.is(value, -0) ? '-0' : value},`;
      return;
    }
    const known = numbers.get(value);
    if (known !== undefined) {
      key += `#${known},`;
      return;
    }
    key += '(';
    if (Array.isArray(value)) value.forEach(write);
    else {
      if (hasIdentity(value)) numbers.set(value, numbers.size);
      for (const [name, field] of Object.entries(compiledIn(value as Part))) {
        key += name;
        write(field);
      }
    }
    key += ')';
  };
  write(program.steps);
  return { key, parts: [...numbers.keys()] };
}
