import type { ColumnRef, Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import type { EnclosingClause } from '../context.ts';
import { checkLimit } from '../limits.ts';
import { ambiguousColumn, findSource, hasField, type SelectItem } from '../names/scope.ts';
import { toQuery } from '../plans/output.ts';
import { Steps } from '../plans/steps.ts';
import { callsVolatile } from '../plans/volatility.ts';
import { type AliasUse, asNode } from '../syntax/extensions.ts';
import { bareNameIn, bodyIf, findAll } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { substitute } from '../syntax/substitution.ts';
import type { ExpressionBinder } from './binder.ts';
import { enclosing } from './columns.ts';

const sizes = new WeakMap<object, number>();

/** How many parts a tree has, with those that it shares counted each time. */
function sizeOf(tree: object): number {
  let size = sizes.get(tree) ?? 0;
  if (size > 0) return size;
  for (const part of Object.values(tree)) if (typeof part === 'object') size += sizeOf(part);
  sizes.set(tree, ++size);
  return size;
}

/** The items of a select list, which its later items and other clauses may name where no column has their name. */
export class SelectAliases {
  readonly #items = new Map<string, Node | 'ambiguous'>();

  constructor(private readonly binder: ExpressionBinder) {}

  add({ name, node }: SelectItem): void {
    const folded = foldName(name);
    const isRepeat = foldName(bodyIf('AliasUse', node)?.name ?? '') === folded;
    if (node && !isRepeat && !this.#isTaken(folded))
      this.#items.set(folded, this.#items.has(folded) ? 'ambiguous' : node);
  }

  /** A tree with each such name replaced by an `AliasUse`. */
  resolve<Tree extends object | undefined>(tree: Tree): Tree {
    if (!tree || this.#items.size === 0) return tree;
    return substitute(tree, (node, variables) => {
      const column = bodyIf('ColumnRef', node);
      return column && this.binder.context.text.at(column, () => this.#useOf(column, variables));
    });
  }

  /** The same for keys of GROUP BY, ORDER BY and DISTINCT ON, where a bare name has rules of its own. */
  resolveKeys(keys: readonly Node[] | undefined): Node[] | undefined {
    return keys?.map((key) => (bareNameIn(bodyIf('SortBy', key)?.node ?? key) ? key : this.resolve(key)));
  }

  #useOf({ fields = [], location }: ColumnRef, variables: readonly string[]): Node | undefined {
    const [first, ...indirection] = fields;
    const name = bodyIf('String', first)?.sval ?? '';
    const item = variables.includes(foldName(name)) ? undefined : this.#items.get(foldName(name));
    if (!item || (indirection.length > 0 && this.#clauses().some(({ scope }) => findSource(scope, name))))
      return undefined;
    if (item === 'ambiguous') throw ambiguousColumn(name);
    // Each use binds the item again, so a chain of items that each use the last twice doubles.
    checkLimit('parts of an item whose aliases are written out', sizeOf(item));
    const hidden = variables.find((variable) => namesIn(item).includes(variable));
    if (hidden) throw invalidQuery(`the parameter "${hidden}" hides a name that "${name}" reads; rename it`);
    const use = asNode({ AliasUse: { name, item, location } });
    return indirection.length > 0 ? { A_Indirection: { arg: use, indirection } } : use;
  }

  #isTaken(name: string): boolean {
    return this.#clauses().some(({ scope }) => hasField(scope.fields, name));
  }

  #clauses(): EnclosingClause[] {
    return enclosing(this.binder);
  }
}

/** The names that an item takes from its surroundings. */
function namesIn(item: Node): string[] {
  const names: string[] = [];
  substitute(item, (node, variables) => {
    const name = bodyIf('String', bodyIf('ColumnRef', node)?.fields?.[0])?.sval;
    if (name && !variables.includes(foldName(name))) names.push(foldName(name));
    return undefined;
  });
  return names;
}

/** The item is bound a second time, so it must be sure to give the same value. */
export function bindAliasUse({ item }: AliasUse, binder: ExpressionBinder): Expr {
  const value = binder.bind(item);
  const subqueries = findAll('SelectStmt', item).map((query) => {
    const { context, clause, allows } = binder;
    return toQuery(context.bindQuery(query, { ...context, outer: binder.within(clause, allows, new Steps()) })).plan;
  });
  if (isVolatile(value) || subqueries.some(callsVolatile))
    throw unsupported(`naming an item with a volatile function in ${binder.clause}`);
  return value;
}
