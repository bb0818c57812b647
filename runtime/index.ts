export { type ErrorCode, SinterError } from '../ir/errors.ts';
export { Database, type MemoryUsage, type PreparedStatement } from './database.ts';
export type { Progress } from './files/access.ts';
export type { InsertData } from './files/insert-data.ts';
export type { ExplainOptions, Mode, OpenOptions, QueryOptions } from './options.ts';
export type { Result, ResultColumn, Stats } from './results/result.ts';
export type { Value } from './results/values.ts';
