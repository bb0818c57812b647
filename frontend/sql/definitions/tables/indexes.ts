import type { IndexStmt, RangeVar } from 'libpg-query';
import { type CatalogInfo, sameName, type TableInfo } from '../../../../ir/catalog.ts';
import type { TableIndex } from '../../../../ir/constraints.ts';
import { SinterError } from '../../../../ir/errors.ts';
import { bareName, qualify, schemaOf } from '../../../../ir/qualified-names.ts';
import type { Statement } from '../../../../ir/statement.ts';
import { uniquenessAssertion } from '../../constraints/assertions.ts';
import { respelled, TableRow } from '../../constraints/row-expressions.ts';
import type { BindContext } from '../../context.ts';
import { hasMember, keyNamed, madeUpName } from '../../names/keys.ts';
import { alreadyExists, isTaken, partsOf, positionOfColumn, targetTable } from '../../names/relations.ts';
import { objectName } from '../../names/search-path.ts';
import { bodyIf, bodyOf, present, stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../../syntax/refusals.ts';
import { spellName } from '../../syntax/spelling.ts';
import { tokensOf } from '../../syntax/tokens.ts';
import { redefined, type Steps, stepwise } from '../steps.ts';
import { addKey, dropKey } from './constraints.ts';

/** The method, the order and the like only say how PostgreSQL would lay an index out. */
const METHODS = ['btree', 'hash', 'gin', 'gist', 'spgist', 'brin', 'art'];

/** The table that has the index, or the key, of this qualified name. */
function indexedTable(qualified: string, catalog: CatalogInfo): TableInfo | undefined {
  const [schema, name] = [schemaOf(qualified), bareName(qualified)];
  const has = (table: TableInfo) => table.indexes?.some((index) => sameName(index.name, name)) || keyNamed(table, name);
  return catalog.tables().find((table) => schemaOf(table.name) === schema && has(table));
}

export function findIndex(range: RangeVar, context: BindContext): { table: TableInfo | undefined; name: string } {
  const qualified = objectName(partsOf(range), context, (catalog, name) => indexedTable(name, catalog));
  return { table: indexedTable(qualified, context.catalog), name: bareName(qualified) };
}

export const unknownIndex = (name: string) => new SinterError('UNDEFINED_TABLE', `index "${name}" does not exist`);

/** An expression among an index's parts ends with a bracket. Its order may follow. */
function expressionIn(part: string): string {
  const last = [...tokensOf(part)].find(({ text, depth }) => text === ')' && depth === 0);
  return part.slice(0, last?.end);
}

function bindIndex(create: IndexStmt, table: TableInfo, name: string, context: BindContext): TableIndex {
  const { relation, indexParams = [], whereClause, unique = false, nulls_not_distinct: nullsEqual } = create;
  const { text } = context;
  const parts = indexParams.map((node) => bodyOf('IndexElem', node));
  if (unique && parts.some(({ collation }) => collation)) throw unsupported('COLLATE in a unique index');
  const named = parts.flatMap((part) => (part.name === undefined ? [] : positionOfColumn(table, part.name)));
  if (named.length === parts.length && !whereClause) return { name, columns: [...new Set(named)], unique, nullsEqual };

  const row = new TableRow(table, context);
  const values = parts.map(({ name, expr }) =>
    expr ? row.bindImmutable(expr, 'an index') : row.values[positionOfColumn(table, present(name))],
  );
  if (whereClause) values.push(row.bindImmutable(whereClause, 'an index', { isCondition: true }));
  const texts = text.listAfter(present(relation));
  return {
    name,
    columns: row.positionsIn(values),
    unique,
    nullsEqual,
    expressions: parts.map(({ name }, i) =>
      name === undefined ? respelled(expressionIn(texts[i]), table) : spellName(name),
    ),
    whereSql: whereClause && respelled(text.textAfter('WHERE', present(relation)), table),
  };
}

export function bindCreateIndex(create: IndexStmt, context: BindContext): Statement {
  const {
    idxname,
    relation,
    accessMethod = '',
    indexParams = [],
    indexIncludingParams = [],
    if_not_exists,
    ...others
  } = create;
  const { whereClause, unique, nulls_not_distinct, concurrent, options, ...rest } = others;
  refuseRest(rest);
  if (!METHODS.includes(accessMethod)) throw unsupported(`the index method ${accessMethod}`);
  const table = targetTable(relation, context);
  for (const node of indexIncludingParams) positionOfColumn(table, bodyOf('IndexElem', node).name ?? '');
  const isUsed = (name: string) => {
    const qualified = qualify(schemaOf(table.name), name);
    return (
      hasMember(table, name) ||
      isTaken(qualified, context.catalog) ||
      indexedTable(qualified, context.catalog) !== undefined
    );
  };
  if (idxname !== undefined && isUsed(idxname)) {
    if (if_not_exists) return { kind: 'nothing' };
    throw alreadyExists('index or table', idxname);
  }
  const words = indexParams.map((node) => {
    const { name, expr } = bodyOf('IndexElem', node);
    return name ?? stringsOf(bodyIf('FuncCall', expr)?.funcname).at(-1) ?? 'expr';
  });
  const name =
    idxname === undefined
      ? madeUpName([bareName(table.name), ...words, 'idx'], isUsed)
      : context.text.spelling(idxname, {});
  const index = bindIndex(create, table, name, context);
  return stepwise(context, function* (context) {
    const { columns, expressions, nullsEqual } = index;
    if (unique && !expressions)
      return yield* addKey(table, { primary: false, columns, name, isIndex: true, nullsEqual }, context);
    if (unique && table.rowCount > 0) yield uniquenessAssertion(table, index, context);
    yield redefined(table, { indexes: [...(table.indexes ?? []), index] });
  });
}

export function* dropIndex(range: RangeVar, ifExists: boolean, cascades: boolean, context: BindContext): Steps {
  const { table, name } = findIndex(range, context);
  if (!table && ifExists) return;
  if (!table) throw unknownIndex(name);
  const key = keyNamed(table, name);
  if (key && !key.isIndex) throw invalidQuery(`"${name}" is a constraint; drop it with ALTER TABLE … DROP CONSTRAINT`);
  if (key) yield* dropKey(table, key, cascades, context);
  else yield redefined(table, { indexes: table.indexes?.filter((index) => !sameName(index.name, name)) });
}
