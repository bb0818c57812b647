import type { Node } from 'libpg-query';

// Nodes that the binder and the rules make for themselves.

export const stringNode = (sval: string): Node => ({ String: { sval } });

export const textNode = (sval: string): Node => ({ A_Const: { sval: { sval } } });

export const integerNode = (ival: number): Node => ({ A_Const: { ival: { ival } } });

export const columnNode = (path: readonly string[], location?: number): Node => ({
  ColumnRef: { fields: path.map(stringNode), location },
});

export const callNode = (name: string, ...args: Node[]): Node => ({ FuncCall: { funcname: [stringNode(name)], args } });

export const starNode = (): Node => ({ ColumnRef: { fields: [{ A_Star: {} }] } });
