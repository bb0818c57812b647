import type { Node, SelectStmt } from 'libpg-query';
import { expected } from '../../../ir/errors.ts';
import type { Extension } from './extensions.ts';
import { refuseNode } from './refusals.ts';
import type { Located } from './source-text.ts';

// A node of libpg-query's tree is an object with one key, its kind. The value, its body, omits each field that is
// zero, false or empty.

type KeysOf<Union> = Union extends unknown ? keyof Union : never;

export type NodeKind = KeysOf<Node | Extension>;

export type Body<K extends NodeKind> = Extract<Node | Extension, Record<K, unknown>>[K];

/** A function for each kind of node that may appear in some place. */
export type Handlers<Given, Result> = { readonly [K in NodeKind]?: (body: Body<K>, given: Given) => Result };

/** Calls the handler for the node's kind, or refuses the node. */
export function dispatch<Given, Result>(handlers: Handlers<Given, Result>, node: Node, given: Given): Result {
  const [kind] = Object.keys(node) as NodeKind[];
  const handler = handlers[kind] as ((body: unknown, given: Given) => Result) | undefined;
  return handler ? handler((node as Record<NodeKind, unknown>)[kind], given) : refuseNode(kind);
}

/** The node's body, if it is of this kind. */
export function bodyIf<K extends NodeKind>(kind: K, node: Node | undefined): Body<K> | undefined {
  return (node as Partial<Record<K, Body<K>>> | undefined)?.[kind];
}

/** The body of a node that has to be of this kind. */
export function bodyOf<K extends NodeKind>(kind: K, node: Node | undefined): Body<K> {
  return bodyIf(kind, node) ?? refuseNode(Object.keys(present(node))[0]);
}

/** A field that the grammar always fills. */
export const present = <T>(field: T | undefined): T => expected(field, 'part of the syntax tree');

/** The node's body, as far as it tells where the node stands. */
export const placeOf = (node: Node): Located => Object.values(node)[0];

export const stringsOf = (nodes: readonly Node[] = []): string[] =>
  nodes.map((node) => bodyOf('String', node).sval ?? '');

export const itemsOf = (list: Node | undefined): Node[] => bodyOf('List', list).items ?? [];

/** The query of a subquery that stands as an expression. */
export const queryIn = (node: Node): SelectStmt => bodyOf('SelectStmt', bodyOf('SubLink', node).subselect);

/** The value of a node that is an integer constant. */
export function integerIn(node: Node): number | undefined {
  const integer = bodyIf('A_Const', node)?.ival;
  return integer && (integer.ival ?? 0);
}

/** The name in a node that is a column's name with no table. */
export function bareNameIn(node: Node): string | undefined {
  const fields = bodyIf('ColumnRef', node)?.fields;
  return fields?.length === 1 ? bodyIf('String', fields[0])?.sval : undefined;
}

/** The bodies of all nodes of a kind within a tree, but not of those within each other or within a `barrier`. */
export function findAll<K extends NodeKind>(kind: K, tree: object, barrier?: NodeKind): Body<K>[] {
  const body = bodyIf(kind, tree as Node);
  if (body) return [body];
  if (barrier && barrier in tree) return [];
  return Object.values(tree).flatMap((part) => (typeof part === 'object' ? findAll(kind, part, barrier) : []));
}

/** Whether two trees are alike but for where they stand. */
export function sameTree(a: Node, b: Node): boolean {
  const print = (tree: Node) => JSON.stringify(tree, (key, value) => (/location|list_/.test(key) ? undefined : value));
  return a === b || (Object.keys(a)[0] in b && print(a) === print(b));
}
