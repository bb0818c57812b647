import type { Node } from 'libpg-query';
import type { Extension } from '../extensions.ts';
import type { Body, NodeKind } from '../nodes.ts';

/**
 * How a rule gets its meaning back out of the parser. It hangs a lift on one of the tokens that it makes. The parser
 * reports where each node begins, so the node is known by its place, which nothing that a user writes can share.
 */
export interface Lift<Kind extends NodeKind = NodeKind> {
  /** The kind of node to replace: the one at the token, or the nearest around it. */
  readonly kind: Kind;
  /** How many nearer nodes of that kind to pass over. */
  readonly skip?: number;
  replace(body: Body<Kind>): Node | Extension;
}

/** The fields in which a body stands without the node that would name its kind. */
function kindIn(field: string, owner: string | undefined): NodeKind | undefined {
  if (field === 'typeName') return 'TypeName';
  return owner === 'SelectStmt' && (field === 'larg' || field === 'rarg') ? owner : undefined;
}

type Fields = Record<string, unknown>;

/** Applies the lifts, which are given by location, to a parse tree in place. Inner nodes come first. */
export function applyLifts(tree: Node, lifts: Map<number, Lift>): void {
  const rising: { readonly lift: Lift; skip: number }[] = [];

  function visit(parent: Fields, owner?: string): void {
    for (const [field, value] of Object.entries(parent)) {
      if (typeof value !== 'object') continue;
      const [body, bareKind, first] = [value as Fields, kindIn(field, owner), rising.length];
      const kind = bareKind ?? field;
      visit(body, kind);
      const lift = lifts.get(body.location as number);
      if (lift && lifts.delete(body.location as number)) rising.push({ lift, skip: lift.skip ?? 0 });
      for (const each of rising.splice(first)) {
        if (each.lift.kind !== kind || each.skip-- > 0) {
          rising.push(each);
          continue;
        }
        const node: Fields = each.lift.replace(parent[field] as Body<NodeKind>);
        delete parent[field];
        Object.assign(parent, bareKind ? { [field]: node[kind] } : node);
      }
    }
  }

  if (lifts.size > 0) visit(tree);
}
