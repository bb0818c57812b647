import type { Node, SQLValueFunction } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import type { FunctionEntry } from '../../../ir/functions/definition.ts';
import { FUNCTIONS } from '../../../ir/functions/registry.ts';
import { stringsOf } from '../syntax/nodes.ts';

/** The name of a function, operator or type. The parser puts those that have a syntax of their own in a schema. */
export function builtInName(path: readonly Node[] | undefined): string {
  const parts = stringsOf(path);
  return foldName(parts.length === 2 && parts[0] === 'pg_catalog' ? parts[1] : parts.join('.'));
}

/** The name of a function such as CURRENT_DATE, which is written with no parentheses. */
export const keywordOf = ({ op = 'SVFOP_USER' }: SQLValueFunction): string => foldName(op.replace('SVFOP_', ''));

/** A user's function comes before a built-in one of its name. */
export const findFunction = (name: string, own: ReadonlyMap<string, FunctionEntry>): FunctionEntry | undefined =>
  own.get(name) ?? FUNCTIONS.get(name);
