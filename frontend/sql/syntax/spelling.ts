import { RESERVED_KEYWORDS } from '../../../ir/reserved-words.ts';
import { TYPE_KINDS } from '../../../ir/types/sql-type.ts';

// For programs that write SQL, or help people to.

const words = (text: string): readonly string[] => text.trim().split(/\s+/);

/** The words that can start a statement. */
export const OPENING_KEYWORDS = words(`
  ALTER ANALYZE ATTACH BEGIN CHECKPOINT COMMIT COPY CREATE DELETE DESCRIBE DETACH DROP EXPLAIN FROM INSERT MERGE PIVOT
  RELEASE RESET ROLLBACK SAVEPOINT SELECT SET SHOW SUMMARIZE TRUNCATE UNPIVOT UPDATE USE VACUUM VALUES WITH`);

/** The words after which a table is named. */
export const TABLE_KEYWORDS = words('COPY DESCRIBE FROM INTO JOIN PIVOT SUMMARIZE TABLE TRUNCATE UNPIVOT UPDATE VIEW');

/** All the words that are completed inside a statement. */
export const KEYWORDS = [
  ...RESERVED_KEYWORDS,
  ...words(`
    ADD BETWEEN BY COALESCE COMPRESSION CUBE DROP EXCLUDE EXISTS EXTRACT FILTER FIRST FOLLOWING GROUPING KEY LAST NULLIF
    NULLS OVER PARTITION PRECEDING QUALIFY RANGE RECURSIVE RENAME ROLLUP ROWS SET TRY_CAST UNBOUNDED VALUES VIEW`),
  ...TYPE_KINDS.map((kind) => kind.toUpperCase()),
];

/** A text as a SQL constant. */
export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** A name in double quotes. */
export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A column's or a table's name as a person would write it: in quotes only if it needs them. */
export function spellName(name: string): string {
  const isWord = /^[a-z_\x80-\uffff][\w\x80-\uffff]*$/i.test(name);
  return isWord && !RESERVED_KEYWORDS.includes(name.toUpperCase()) ? name : quoteName(name);
}
