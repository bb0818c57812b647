import { invalidArgument } from '../../../ir/errors.ts';
import type { AnyFunction } from '../sources.ts';

/** An arrow function of a typed query, and the outside values that it gets after its rows. */
export interface Lambda {
  readonly code: AnyFunction;
  readonly parameters?: unknown;
}

export function lambdaOf(code: AnyFunction, parameters: unknown): Lambda {
  if (typeof code !== 'function') throw invalidArgument('a step of a typed query needs a function');
  return { code, parameters: copyOf(parameters, 0) };
}

const MAX_DEPTH = 16;

/** The caller may change its objects before the query runs. */
function copyOf(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (depth === MAX_DEPTH) throw invalidArgument('the parameters of a typed query are nested too deeply');
  if (value instanceof Date || value instanceof Uint8Array) return structuredClone(value);
  if (Array.isArray(value)) return Array.from(value, (item) => copyOf(item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copyOf(field, depth + 1)]));
}

/** A call of one of SQL's aggregate functions. */
export interface AggregateCall {
  readonly name: string;
  readonly operand?: Lambda;
  readonly distinct?: boolean;
}

/** A typed query as it was written. It is bound anew for each execution, to the tables as they then are. */
export interface QueryChain {
  readonly table: string;
  readonly clauses: readonly Clause[];
  readonly asWritten?: boolean;
}

export type Clause =
  | { readonly kind: 'where' | 'select'; readonly lambda: Lambda }
  | { readonly kind: 'join'; readonly type: 'inner' | 'left'; readonly other: QueryChain; readonly lambda: Lambda }
  | { readonly kind: 'group'; readonly keys?: Lambda; readonly aggregates: Readonly<Record<string, AggregateCall>> }
  | { readonly kind: 'sort'; readonly keys: readonly { readonly lambda: Lambda; readonly descending: boolean }[] }
  | { readonly kind: 'limit'; readonly count: number; readonly offset: number };
