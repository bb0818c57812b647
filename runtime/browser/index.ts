// The package's `browser` export. Its types are those of ../index.ts.
export { SinterError } from '../../ir/errors.ts';
export { sql } from '../api/typescript/sql-tag.ts';
export { Database } from './database.ts';
