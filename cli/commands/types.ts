import { quoteName, quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { isNumeric, isTemporal, partsOfColumn } from '../../runtime/api/results/display.ts';
import type { Database, ResultColumn } from '../../runtime/index.ts';
import { type DatabaseOptions, forLooking, withDatabase } from '../database.ts';
import { printLines } from '../terminal/output.ts';

interface DeclaredColumn extends ResultColumn {
  readonly isNullable: boolean;
}

const COLUMNS = `
  SELECT table_name, column_name, is_nullable = 'YES', table_schema FROM information_schema.columns
  ORDER BY table_schema <> 'public', table_schema, table_name, ordinal_position`;

/** A string literal in ASCII, so that a name can neither steer a terminal nor end a line of code. */
const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

const keyOf = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name));

/** `line_items` and `data/line-items.csv` both give `LineItemsRow`. */
function interfaceName(source: string, taken: Set<string>): string {
  const words = source.replace(/^.*[\\/]|\..*$/gs, '').match(/[A-Za-z0-9]+/g) ?? [];
  const base = `${words.map((word) => word[0].toUpperCase() + word.slice(1)).join('')}Row`.replace(/^\d/, '_$&');
  let name = base;
  for (let copy = 2; taken.has(name); copy++) name = `${base}${copy}`;
  taken.add(name);
  return name;
}

function typeScriptOf(column: ResultColumn): string {
  const [{ type }, parts] = [column, partsOfColumn(column)];
  const types = parts.map((part) => `${typeScriptOf(part)} | null`);
  if (type.endsWith('[]')) return `(${types[0]})[]`;
  if (type.startsWith('MAP(')) return `Map<${typeScriptOf(parts[0])}, ${types[1]}>`;
  if (type.startsWith('STRUCT('))
    return parts[0]?.name === ''
      ? `[${types.join(', ')}]`
      : `{ ${parts.map(({ name }, at) => `${keyOf(name)}: ${types[at]}`).join('; ')} }`;
  if (type === 'BOOLEAN') return 'boolean';
  if (type === 'BLOB') return 'Uint8Array';
  return isTemporal(column) ? 'Date' : isNumeric(column) ? 'number' : 'string';
}

const fieldLine = (field: DeclaredColumn): string =>
  `  ${keyOf(field.name)}: ${typeScriptOf(field)}${field.isNullable ? ' | null' : ''};`;

async function fieldsOfFile(db: Database, path: string): Promise<[string, DeclaredColumn[]][]> {
  const { columns } = await db.query(`SELECT * FROM ${quoteText(path)} LIMIT 0`);
  return [[path, columns.map((column) => ({ ...column, isNullable: true }))]];
}

async function fieldsOfTables(db: Database): Promise<[string, DeclaredColumn[]][]> {
  const rows = (await db.query(COLUMNS)).rows();
  const tables: [string, DeclaredColumn[]][] = [];
  const pathOf = ([table, , , schema]: unknown[]) => `${quoteName(String(schema))}.${quoteName(String(table))}`;
  for (const path of new Set(rows.map(pathOf))) {
    const { columns } = await db.query(`SELECT * FROM ${path} LIMIT 0`);
    const own = rows.filter((row) => pathOf(row) === path);
    const [table, , , schema] = own[0];
    tables.push([
      schema === 'public' ? `${table}` : `${schema} ${table}`,
      columns.map((column, at) => ({ ...column, isNullable: Boolean(own[at][2]) })),
    ]);
  }
  return tables;
}

/** `sinter types`: prints an interface for the rows of a data file, or of each table and view. */
export async function types(file: string | undefined, options: DatabaseOptions): Promise<void> {
  const sources = await withDatabase(forLooking(options), (db) =>
    file === undefined ? fieldsOfTables(db) : fieldsOfFile(db, file),
  );
  const taken = new Set<string>();
  const declarations = sources.map(([source, fields]) => [
    `export interface ${interfaceName(source, taken)} {`,
    ...fields.map(fieldLine),
    '}',
  ]);
  await printLines(declarations.flatMap((lines, at) => (at === 0 ? lines : ['', ...lines])));
}
