import type { FuncCall, Node } from 'libpg-query';
import type { Extension } from '../extensions.ts';
import { bodyOf, itemsOf, type NodeKind, present } from '../nodes.ts';
import { refuseRest } from '../refusals.ts';
import type { Lift } from './lifting.ts';
import { commaSeparated, quote } from './quote.ts';
import type { Piece, Tree, Trees } from './token-tree.ts';

// A *carrier* is a piece of plain SQL that takes a form's operands through the parser, and is then lifted to its node.

/** A token that bears a lift. */
export function marker<Kind extends NodeKind>({ start, end }: Piece, lift: Lift<Kind>, text = 'carrier'): Tree {
  return { text, key: text.toUpperCase(), start, end, lift };
}

/** Promises the node of an expression. It is empty until the statement has been parsed. */
export type Parsed = (expression: Trees) => Node;

/** A node that is described before its operands are parsed. They travel as the arguments of a call. */
export class Cargo {
  readonly #operands: Trees[] = [];
  readonly #promised: object[] = [];
  readonly #node: Node | Extension;

  constructor(describe: (parsed: Parsed) => Node | Extension) {
    this.#node = describe((expression) => {
      const node = {} as Node;
      this.#operands.push(expression);
      this.#promised.push(node);
      return node;
    });
  }

  /** The carrier's call, whose name is a marker. */
  call(name: Tree): Tree[] {
    const operands = this.#operands.map((operand) => quote(operand[0] ?? name)`(${operand})`);
    return quote(name)`${name}(${commaSeparated(name, operands)})`;
  }

  /** The finished node, from the call as it was parsed. */
  unload({ args = [], location, funcname: _, funcformat: __, ...rest }: FuncCall, more: object = {}): Node | Extension {
    refuseRest(rest);
    for (const [at, node] of this.#promised.entries()) Object.assign(node, args[at]);
    Object.assign(Object.values(this.#node)[0], { location }, more);
    return this.#node;
  }

  /** The same, from a call that stood in FROM. */
  unloadItem(item: Node | undefined, more?: object): Node | Extension {
    const { functions, alias, ...rest } = bodyOf('RangeFunction', item);
    refuseRest(rest);
    return this.unload(bodyOf('FuncCall', itemsOf(present(functions)[0])[0]), { alias, ...more });
  }
}

/** Carries a node where an expression can stand. */
export function carryExpression(origin: Piece, describe: (parsed: Parsed) => Node | Extension): Tree[] {
  const cargo = new Cargo(describe);
  return cargo.call(marker(origin, { kind: 'FuncCall', replace: (call) => cargo.unload(call) }));
}

/** Stands for the item that a form follows, until that has been parsed. */
export const ITEM_BEFORE = {} as Node;

/** Carries a node that follows an item of FROM, and takes that as its `relation`. A cross join finds where it begins. */
export function carryAfterItem(origin: Piece, describe: (parsed: Parsed) => Extension): Tree[] {
  const cargo = new Cargo(describe);
  const name = marker(origin, {
    kind: 'JoinExpr',
    replace: ({ larg, rarg, alias }) => cargo.unloadItem(rarg, { relation: larg, ...(alias && { alias }) }),
  });
  return quote(origin)`CROSS JOIN ${cargo.call(name)}`;
}
