import { clauseAfter, clauseWithin } from './clauses.ts';
import type { Clause, Rule, Site } from './rule.ts';
import type { Tree } from './token-tree.ts';

/** Rewrites the trees in place, from left to right and from the outside in. */
export function desugar(statement: Tree[], rules: readonly Rule[]): void {
  const rulesByKey = new Map<string, Rule[]>();
  for (const rule of rules)
    for (const key of rule.keys.split(' ')) rulesByKey.set(key, [...(rulesByKey.get(key) ?? []), rule]);
  /** For each tree, how many of its rules have applied or been passed over for one that did. So rewriting ends. */
  const spent = new Map<Tree, number>();

  function spliceAt(site: Site) {
    const tree = site.trees[site.at];
    const candidates = (tree.ordinal !== undefined && rulesByKey.get(tree.key)) || [];
    for (let next = spent.get(tree) ?? 0; next < candidates.length; next++) {
      const splice = candidates[next].rewrite(tree, site);
      if (!splice) continue;
      spent.set(tree, next + 1);
      return splice;
    }
    return undefined;
  }

  function visit(trees: Tree[], first: Clause, outer?: Site): void {
    const clauses = [first];
    for (let at = 0; at < trees.length; ) {
      const site = { trees, at, clause: clauses[at], outer };
      const splice = spliceAt(site);
      if (!splice) {
        clauses[++at] = clauseAfter(site);
        continue;
      }
      const { from = at, to = at + 1 } = splice;
      const rest = trees.splice(from).slice(to - from);
      for (const tree of splice.trees.concat(rest)) trees.push(tree);
      at = from;
    }
    for (const [at, { inner }] of trees.entries()) {
      if (!inner) continue;
      const site = { trees, at, clause: clauses[at], outer };
      visit(inner, clauseWithin(site), site);
    }
  }

  visit(statement, 'head');
}
