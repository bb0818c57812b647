import type { FuncCall, Node } from 'libpg-query';
import { foldName, sameName } from '../../../../ir/catalog.ts';
import { SinterError } from '../../../../ir/errors.ts';
import { unpack } from '../../../../ir/nested.ts';
import type { ExpressionBinder } from '../../expressions/binder.ts';
import type { PickedColumn } from '../../expressions/columns.ts';
import { builtInName } from '../../names/built-ins.ts';
import { explicitFields, type ScopeField, type SelectItem } from '../../names/scope.ts';
import type { Lambda } from '../../syntax/extensions.ts';
import { callNode, columnNode, integerNode, starNode, textNode } from '../../syntax/made-nodes.ts';
import { bareNameIn, bodyIf, bodyOf, present, sameTree } from '../../syntax/nodes.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import { substitute } from '../../syntax/substitution.ts';
import { choiceOf, holds } from './choices.ts';
import { itemsNamed, starItems } from './stars.ts';

// `COLUMNS(…)` picks columns by their names, and repeats the expression around it for each.

/** The call, if it is COLUMNS and not a user's function of that name. */
function columnsCall(node: Node, { context }: ExpressionBinder): FuncCall | undefined {
  const call = bodyIf('FuncCall', node);
  return call && builtInName(call.funcname) === 'columns' && !context.functions.has('columns') ? call : undefined;
}

/** The columns that `*`, a regular expression, a lambda on their names, or a list of names picks. */
function picked({ args = [], agg_star }: FuncCall, binder: ExpressionBinder): readonly SelectItem[] {
  const all = present(starItems(starNode(), binder));
  if (agg_star) return all;
  if (args.length !== 1) throw invalidQuery('COLUMNS takes one argument');
  const [selector] = args;
  const lambda = bodyIf('Lambda', selector);
  const starred = starItems(selector, binder);
  if (starred) return starred;
  if (lambda) return all.filter(({ name }) => holds(applied(lambda, textNode(name)), binder));
  const { type, value } = choiceOf(selector, binder);
  if (type.kind !== 'list')
    return all.filter(({ name }) => holds(callNode('regexp_matches', textNode(name), selector), binder));
  const listed = unpack(type, String(value ?? '')).flatMap((name) => itemsNamed(String(name), all));
  return all.filter((item) => listed.includes(item));
}

const applied = ({ parameters: [parameter], body }: Lambda, argument: Node): Node =>
  substitute(body, (node, variables) => {
    const name = foldName(bareNameIn(node) ?? '');
    return name === foldName(parameter) && !variables.includes(name) ? argument : undefined;
  });

function pickedOrFail(call: FuncCall, binder: ExpressionBinder): readonly SelectItem[] {
  return binder.context.text.at(call, () => {
    const items = picked(call, binder);
    if (items.length === 0) throw new SinterError('UNDEFINED_COLUMN', 'COLUMNS matches no column');
    return items;
  });
}

/** An expression that reads an item of `*`. */
export function nodeOf({ name, node, value }: SelectItem, { scope }: ExpressionBinder, location?: number): Node {
  if (node) return node;
  const isIt = (field: ScopeField) => field.value === value;
  const source = scope.sources.find(({ fields }) => fields.some(isIt));
  const own = (source ?? scope).fields.find(isIt)?.name ?? name;
  const column = columnNode(source?.name ? [source.name, own] : [own], location);
  const namesakes = (source?.name ? source : scope).fields.filter((field) => sameName(field.name, own));
  if (namesakes.length < 2) return column;
  const picked: PickedColumn = { ...bodyOf('ColumnRef', column), ordinal: scope.fields.findIndex(isIt) };
  return { ColumnRef: picked };
}

/** A list with each `*COLUMNS(…)` among its items written out. */
function unpacked(node: Node, binder: ExpressionBinder): Node | undefined {
  const list: unknown = node;
  if (!Array.isArray(list) || !list.some((item) => bodyIf('Unpacked', item))) return undefined;
  const items = list.flatMap((item: Node) => {
    const call = bodyIf('FuncCall', bodyIf('Unpacked', item)?.columns);
    return call ? pickedOrFail(call, binder).map((each) => nodeOf(each, binder, call.location)) : item;
  });
  return substitute(items, (part) => unpacked(part, binder)) as unknown as Node;
}

/** The column that `#2` means. */
function columnAt(node: Node, binder: ExpressionBinder): Node | undefined {
  const { position, location } = bodyIf('ColumnAt', node) ?? {};
  if (position === undefined) return undefined;
  const field = explicitFields(binder.scope.fields)[position - 1];
  if (field) return nodeOf(field, binder, location);
  throw binder.context.text.located(new SinterError('UNDEFINED_COLUMN', `FROM has no column #${position}`), {
    location,
  });
}

/** One expression, or with COLUMNS one for each column, with that column's name. */
export interface Expansion {
  readonly node: Node;
  readonly name?: string;
  /** The regular expression that picked the column. */
  readonly pattern?: Node;
}

export function expandColumns(written: Node, binder: ExpressionBinder): Expansion[] {
  if (!binder.context.text.mayChooseColumns) return [{ node: written }];
  const tree = substitute(written, (node) => unpacked(node, binder) ?? columnAt(node, binder));
  const calls: Node[] = [];
  substitute(tree, (node) => (columnsCall(node, binder) && calls.push(node) && node) || undefined);
  if (calls.length === 0) return [{ node: tree }];
  if (!calls.every((other) => sameTree(other, calls[0])))
    throw invalidQuery('all COLUMNS in one expression must be alike');
  const call = bodyOf('FuncCall', calls[0]);
  const pattern = bodyIf('A_Const', call.args?.[0]) && call.args?.[0];
  return pickedOrFail(call, binder).map((item) => {
    const column = nodeOf(item, binder, call.location);
    return { node: substitute(tree, (node) => (calls.includes(node) ? column : undefined)), name: item.name, pattern };
  });
}

/** A list of keys or conditions, with each that has COLUMNS written out. */
export const expandAll = (nodes: Node[] | undefined, binder: ExpressionBinder): Node[] | undefined =>
  nodes?.flatMap((written) => expandColumns(written, binder).map(({ node }) => node));

/** In the alias of such an item, `\0` is the column's name, and `\1` to `\9` are what the pattern's groups matched. */
export function aliasFor(alias: string, { name, pattern }: Omit<Expansion, 'node'>, binder: ExpressionBinder): string {
  if (name === undefined) return alias;
  return alias.replace(/\\(\d)/g, (_, digit) => {
    if (digit === '0') return name;
    if (!pattern) throw invalidQuery(`an alias with \\${digit} needs a regular expression`);
    return String(
      choiceOf(callNode('regexp_extract', textNode(name), pattern, integerNode(Number(digit))), binder).value,
    );
  });
}
