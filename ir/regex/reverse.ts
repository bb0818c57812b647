import type { RegexNode, RegexTree } from './parse.ts';

function reversedNode(node: RegexNode): RegexNode {
  switch (node.kind) {
    case 'set':
      return node;
    case 'sequence':
    case 'choice':
      return { kind: node.kind, parts: node.parts.map(reversedNode).reverse() };
    case 'group':
    case 'repeat':
      return { ...node, body: reversedNode(node.body) };
    case 'assertion':
      return {
        kind: 'assertion',
        holds: (before, after) => node.holds(after, before),
        isStart: node.isEnd,
        isEnd: node.isStart,
      };
  }
}

/** A pattern that has a match in a reversed text wherever the given one has in the text. It may prefer other matches. */
export const reversed = (tree: RegexTree): RegexTree => ({
  ...tree,
  root: reversedNode(tree.root),
  setsBehind: tree.setsAhead,
  setsAhead: tree.setsBehind,
});
