import type { ColumnDefinition, TableSchema } from './catalog.ts';
import { definitionOfTable } from './constraints.ts';
import { ref } from './expressions/build.ts';
import type { Column, Expr } from './expressions/expression.ts';
import { fieldParts, fieldPartsOf, presenceOf, presenceType } from './expressions/struct-parts.ts';
import { compute } from './plans/build.ts';
import type { Definition, Query } from './plans/plan.ts';
import type { ColumnParts, SourceColumn } from './sources/table-source.ts';
import type { SqlType } from './types.ts';

// A table stores a struct as ordinary columns. In the struct's own place stands its presence: TRUE, or NULL where the
// struct is. The fields follow all the declared columns, each inner struct as its presence and then its fields.
//
//   declared   id, req STRUCT(url, at STRUCT(x, y)), ms
//   stored     id, req, ms, req.url, req.at, req.at.x, req.at.y
//
// So each field has its own formats, statistics and zone maps, and nothing below the planner knows of structs. A list of
// structs is stored likewise, with a list in each of those columns.

/** The stored columns for the fields of a struct, or of a list of structs. */
export function partColumns(name: string, whole: SqlType | undefined): ColumnDefinition[] {
  return ((whole && fieldParts(whole)) ?? []).flatMap(({ name: field, type }, i) => {
    const own = { name: `${name}.${field || i + 1}`, notNull: false, isPart: true };
    return [{ ...own, type: fieldParts(type) ? presenceType(type) : type }, ...partColumns(own.name, type)];
  });
}

/** What stands in a declared column's place. A struct stays whole if it has been given a format. */
export function storedColumn(column: ColumnDefinition): ColumnDefinition {
  const { type, compression } = column;
  return fieldParts(type) && compression === undefined
    ? { ...column, type: presenceType(type), shredded: type }
    : column;
}

/** Some columns in the declared ones' places, and after them their parts. */
export const withPartColumns = (columns: readonly ColumnDefinition[]): ColumnDefinition[] => [
  ...columns,
  ...columns.flatMap(({ name, shredded }) => partColumns(name, shredded)),
];

/** The schema in which a new table is stored. A struct in a key stays whole, to be compared as one value. */
export function storedSchema(schema: TableSchema): TableSchema {
  const { columns, keys } = schema;
  const isKey = (position: number) => keys.some((key) => key.columns.includes(position));
  return {
    ...definitionOfTable(schema),
    columns: withPartColumns(columns.map((column, i) => (isKey(i) ? column : storedColumn(column)))),
  };
}

export const isShredded = ({ columns }: TableSchema): boolean => columns.some(({ shredded }) => shredded);

/** The columns as they were declared. Each struct tells where its parts are. */
export function declaredColumns({ columns }: TableSchema): (ColumnDefinition & SourceColumn)[] {
  const own = columns.filter(({ isPart }) => !isPart);
  let next = own.length;
  const partsOf = (type: SqlType, position: number): ColumnParts => {
    const fields = fieldParts(type)?.map((field) => partsOf(field.type, next++));
    return fields ? { presence: position, fields } : position;
  };
  return own.map(({ shredded, ...column }, i) =>
    shredded ? { ...column, type: shredded, parts: partsOf(shredded, i) } : column,
  );
}

/** A struct's presence, and then the values of its {@link partColumns}. Any other value is left alone. */
export function shreddedValues(value: Expr): Expr[] {
  return fieldParts(value.type) ? [presenceOf(value), ...fieldPartsOf(value).flatMap(shreddedValues)] : [value];
}

/** A query that yields a table's declared columns, made to yield its stored ones. Any further columns stay last. */
export function shreddedQuery(query: Query, schema: TableSchema): Query {
  if (!isShredded(schema)) return query;
  const declared = schema.columns.filter(({ isPart }) => !isPart);
  const values = declared.map(({ shredded }, i) =>
    shredded ? shreddedValues(ref(query.columns[i])) : [ref(query.columns[i])],
  );
  const definitions: Definition[] = [];
  const stored = [...values.map(([own]) => own), ...values.flatMap(([, ...parts]) => parts)].map((expr, i): Column => {
    if (expr.kind === 'column') return expr.column;
    const column = { name: schema.columns[i].name, type: expr.type };
    definitions.push({ column, expr });
    return column;
  });
  const columns = [...stored, ...query.columns.slice(declared.length)];
  return { ...query, plan: compute(query.plan, definitions), columns, names: columns.map(({ name }) => name) };
}
