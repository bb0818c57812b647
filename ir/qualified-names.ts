// The catalog knows each object by one string, its *qualified name*: `orders` in the default schema, and
// `staging.orders` in any other. A part that has a dot is in double quotes. The name of the database is no part of it, so
// a file's names are the same whether it is opened or attached.

/** The schema that every database has. */
export const DEFAULT_SCHEMA = 'public';

/** The name of the database that was opened, beside those that are attached to it. */
export const MAIN_DATABASE = 'sinter';

const spellPart = (part: string): string => (/^"|\./.test(part) ? `"${part.replaceAll('"', '""')}"` : part);

export const joinName = (parts: readonly string[]): string => parts.map(spellPart).join('.');

/** The parts of a name with dots. */
export function splitName(name: string): string[] {
  if (!/^"|\./.test(name)) return [name];
  return Array.from(
    `.${name}`.matchAll(/\.(?:"((?:[^"]|"")*)"(?=\.|$)|([^.]*))/g),
    ([, quoted, plain]) => plain ?? quoted.replaceAll('""', '"'),
  );
}

export const qualify = (schema: string, name: string): string =>
  joinName(schema === DEFAULT_SCHEMA ? [name] : [schema, name]);

export const schemaOf = (qualified: string): string => splitName(qualified).at(-2) ?? DEFAULT_SCHEMA;

/** A name without its schema. */
export const bareName = (qualified: string): string => splitName(qualified).at(-1) ?? qualified;
