import type { A_Expr, Node } from 'libpg-query';
import { marker } from '../../desugaring/carriers.ts';
import { opensClause } from '../../desugaring/clauses.ts';
import { endOfOperand, endsOperand } from '../../desugaring/operands.ts';
import { quote } from '../../desugaring/quote.ts';
import { calleeOf, type Rule } from '../../desugaring/rule.ts';
import { is } from '../../desugaring/token-tree.ts';
import { stringNode } from '../../made-nodes.ts';
import { itemsOf, present, stringsOf } from '../../nodes.ts';

/** `//` divides and drops the fraction. It is carried by `/`, whose precedence it has. */
export const integerDivision: Rule = {
  keys: '//',
  lookalike: /[^:]\/\//,
  rewrite(sign) {
    const replace = (node: A_Expr) => ({ A_Expr: { ...node, name: [stringNode('//')] } });
    return { trees: [marker(sign, { kind: 'A_Expr', replace }, '/')] };
  },
};

/** `==` is `=`, and `**` is `^`. */
export const doubledSign: Rule = {
  keys: '== **',
  lookalike: /==|\*\*/,
  rewrite: (sign) => ({ trees: quote(sign)`${sign.key === '==' ? '=' : '^'}` }),
};

/** `x IN list`, with no parentheses, calls the function `in`, which also searches a map's keys and a text. */
export const membership: Rule = {
  keys: 'IN',
  rewrite(word, site) {
    const { trees, at, clause } = site;
    const isTest = clause !== 'head' && !is(trees[at - 1], '. AS') && !is(calleeOf(site), 'POSITION');
    if (!isTest || at + 1 === trees.length || is(trees[at + 1], '(')) return undefined;
    const replace = ({ name, lexpr, rexpr, location }: A_Expr): Node => {
      const call = {
        FuncCall: { funcname: [stringNode('in')], args: [itemsOf(rexpr)[1], present(lexpr)], location },
      };
      return stringsOf(name)[0] === '=' ? call : { BoolExpr: { boolop: 'NOT_EXPR', args: [call], location } };
    };
    const to = endOfOperand(trees, at + 1);
    return { to, trees: quote(word)`IN (${marker(word, { kind: 'A_Expr', replace })}, ${trees.slice(at + 1, to)})` };
  },
};

/** `x GLOB pattern` is `x ~~~ pattern`. It is carried by LIKE, whose precedence it has. */
export const glob: Rule = {
  keys: 'GLOB',
  rewrite(word, { trees, at, clause }) {
    const isInfix =
      endsOperand(trees, at - 1) && at + 1 < trees.length && !is(trees[at + 1], ',') && !opensClause(trees, at + 1);
    if (!isInfix || clause === 'head' || clause === 'from') return undefined;
    const replace = (node: A_Expr) => ({ A_Expr: { ...node, name: [stringNode('~~~')] } });
    return { trees: [marker(word, { kind: 'A_Expr', replace }, 'LIKE')] };
  },
};
