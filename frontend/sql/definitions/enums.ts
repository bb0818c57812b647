import type { AlterEnumStmt, CreateEnumStmt, RangeVar } from 'libpg-query';
import { type ColumnDefinition, sameName } from '../../../ir/catalog.ts';
import { invalidArgument } from '../../../ir/errors.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { constantOf } from '../../../ir/functions/typing/constants.ts';
import type { Statement } from '../../../ir/statement.ts';
import { descriptionOf, type EnumType, mapParts, type NamedEnum, type SqlType } from '../../../ir/types.ts';
import { defaultOf } from '../constraints/defaults.ts';
import { TableRow } from '../constraints/row-expressions.ts';
import type { BindContext } from '../context.ts';
import { enumOf, isBuiltInType } from '../expressions/type-names.ts';
import { rangeIn } from '../names/objects.ts';
import { alreadyExists, newRelationName, partsOf } from '../names/relations.ts';
import { objectName } from '../names/search-path.ts';
import { unknownName } from '../names/suggestions.ts';
import { stringsOf } from '../syntax/nodes.ts';
import { quoteText } from '../syntax/spelling.ts';
import { mindingDependents, stillNeeded } from './dependents.ts';
import { current, redefined, rewritten, type Steps, stepwise } from './steps.ts';
import { dropColumn } from './tables/columns.ts';

const enumName = (range: RangeVar, context: BindContext): string =>
  objectName(partsOf(range), context, (catalog, name) => catalog.enum(name));

export function enumNamed(range: RangeVar, context: BindContext): NamedEnum {
  const name = enumName(range, context);
  const type = context.catalog.enum(name);
  if (type) return type;
  const others = context.catalog.enums().map((other) => other.name);
  throw unknownName('UNDEFINED_TABLE', 'type', name, others);
}

function checkFree(name: string, { catalog }: BindContext): void {
  if (catalog.enum(name) || isBuiltInType(name)) throw alreadyExists('type', name);
}

export function bindCreateEnum({ typeName, vals }: CreateEnumStmt, context: BindContext): Statement {
  const name = newRelationName(rangeIn(typeName), context);
  const [earlier, type] = [context.catalog.enum(name), { ...enumOf(stringsOf(vals)), name }];
  if (earlier && context.text.beginsWith('CREATE TYPE IF NOT')) return { kind: 'nothing' };
  return stepwise(context, function* (context) {
    if (earlier && context.text.beginsWith('CREATE OR REPLACE')) yield* dropEnum(earlier, false, context);
    checkFree(name, context);
    yield { kind: 'putEnum', type };
  });
}

/** The name is not enough: a column may have its type from another database, or be temporary and have missed a change. */
const isSameEnum = ({ name, labels }: EnumType, other: NamedEnum): boolean =>
  sameName(name, other.name) &&
  labels.length === other.labels.length &&
  labels.every((label, i) => label === other.labels[i]);

/** A type with `to` wherever it has `from`; the same object if it has none. */
const replaced = (type: SqlType, from: NamedEnum, to: EnumType): SqlType =>
  type.kind === 'enum' ? (isSameEnum(type, from) ? to : type) : mapParts(type, (part) => replaced(part, from, to));

const holds = ({ type }: ColumnDefinition, enumeration: NamedEnum): boolean =>
  replaced(type, enumeration, { ...enumeration }) !== type;

/** Columns hold their types by value, so each gets the new one. Its rows are stored anew only if labels have moved. */
function* replaceEnum(from: NamedEnum, to: NamedEnum, context: BindContext): Steps {
  const isRenaming = from.labels.length === to.labels.length;
  const bytesOf = (type: SqlType) => descriptionOf(type).physical.bytes;
  const keepsCodes =
    isRenaming || (from.labels.every((label, i) => label === to.labels[i]) && bytesOf(from) === bytesOf(to));
  const follow = (column: ColumnDefinition): ColumnDefinition => {
    if (!holds(column, from)) return column;
    const code = isRenaming && column.type.kind === 'enum' ? constantOf(defaultOf(column, context))?.value : undefined;
    const defaultSql = typeof code === 'number' ? quoteText(to.labels[code]) : column.defaultSql;
    return { ...column, type: replaced(column.type, from, to), defaultSql };
  };
  const holders = context.catalog.tables().filter(({ columns }) => columns.some((column) => holds(column, from)));
  const changes = holders.map((table) => ({ table, columns: table.columns.map(follow) }));
  yield { kind: 'dropEnum', name: from.name };
  yield { kind: 'putEnum', type: to };
  for (const { table, columns } of changes) {
    const row = new TableRow(table, context);
    const converted = () =>
      row.values.map((value, i) => (columns[i] === table.columns[i] ? value : convert(value, columns[i].type)));
    yield keepsCodes ? redefined(table, { columns }) : rewritten(table, { columns }, row, converted(), context);
  }
}

export function bindAlterEnum(alter: AlterEnumStmt, context: BindContext): Statement {
  const { typeName, oldVal, newVal = '', newValNeighbor, newValIsAfter, skipIfNewValExists } = alter;
  const from = enumNamed(rangeIn(typeName), context);
  if (from.labels.includes(newVal)) {
    if (skipIfNewValExists) return { kind: 'nothing' };
    throw alreadyExists('the label', newVal);
  }
  const placeOf = (label: string): number => {
    if (from.labels.includes(label)) return from.labels.indexOf(label);
    throw invalidArgument(`${quoteText(label)} is not a value of ${from.name}`);
  };
  const place =
    newValNeighbor === undefined ? from.labels.length : placeOf(newValNeighbor) + Number(newValIsAfter === true);
  const labels =
    oldVal === undefined ? from.labels.toSpliced(place, 0, newVal) : from.labels.with(placeOf(oldVal), newVal);
  return stepwise(context, (context) =>
    mindingDependents(replaceEnum(from, { ...from, labels }, context), undefined, context),
  );
}

export function renameEnum(from: NamedEnum, name: string, context: BindContext): Steps {
  checkFree(name, context);
  return mindingDependents(replaceEnum(from, { ...from, name }, context), undefined, context);
}

export function* dropEnumNamed(range: RangeVar, ifExists: boolean, cascades: boolean, context: BindContext): Steps {
  if (!ifExists || context.catalog.enum(enumName(range, context)))
    yield* dropEnum(enumNamed(range, context), cascades, context);
}

export function* dropEnum(type: NamedEnum, cascades: boolean, context: BindContext): Steps {
  for (const table of context.catalog.tables()) {
    for (const column of table.columns.filter((each) => holds(each, type))) {
      if (!cascades) throw stillNeeded(`column "${column.name}" of "${table.name}"`);
      yield* dropColumn(current(table, context), column.name, true, context);
    }
  }
  yield* mindingDependents([{ kind: 'dropEnum', name: type.name }], cascades, context);
}
