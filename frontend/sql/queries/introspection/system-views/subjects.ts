import type { CatalogInfo } from '../../../../../ir/catalog.ts';
import type { Query } from '../../../../../ir/plans/plan.ts';
import { bareName, schemaOf } from '../../../../../ir/qualified-names.ts';
import { VARCHAR } from '../../../../../ir/types.ts';
import { SYSTEM_SCHEMAS } from '../../../names/search-path.ts';
import { type ListingColumns, listing } from '../listing.ts';

/** A view of the catalog, as constant rows about some databases. */
export type SystemView = (databases: readonly CatalogInfo[]) => Query;

/** What a row describes, with the database that has it. */
export type Subject<T> = T & { readonly catalog: CatalogInfo };

export const systemView =
  <T>(subjectsOf: (catalog: CatalogInfo) => readonly T[], layout: ListingColumns<Subject<T>>): SystemView =>
  (databases) =>
    listing(
      databases.flatMap((catalog) => subjectsOf(catalog).map((subject) => ({ ...subject, catalog }))),
      layout,
    );

/** The three columns in which `information_schema` names something, such as `table_catalog`, `table_schema` and `table_name`. */
export const naming = <T>(prefix: string, nameOf: (subject: T) => string): ListingColumns<Subject<T>> => ({
  [`${prefix}_catalog`]: [VARCHAR, ({ catalog }) => catalog.database],
  [`${prefix}_schema`]: [VARCHAR, (subject) => schemaOf(nameOf(subject))],
  [`${prefix}_name`]: [VARCHAR, (subject) => bareName(nameOf(subject))],
});

export const yesOrNo = (holds: unknown): string => (holds ? 'YES' : 'NO');

export const schemasOf = (catalog: CatalogInfo) => [...catalog.schemas(), ...SYSTEM_SCHEMAS];

export const TABLE = naming<{ table: string }>('table', ({ table }) => table);
