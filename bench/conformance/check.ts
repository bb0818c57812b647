import type { Engine } from '../../ssb/answer.ts';

/** For each thing checked in each mode, its fault or nothing. */
export type Outcomes = AsyncIterable<string | undefined>;

/** Checks Sinter's answers against those in a file, or against DuckDB's on a folder of tables. `only` picks reported cases. */
export type Check = (path: string, modes: readonly Engine[], only?: RegExp) => Outcomes;
