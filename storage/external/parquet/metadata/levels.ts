import type { SchemaTree } from '../library/metadata.ts';

/** The definition level at which the last field of a path from the root is there. */
export const maxDefinitionOf = (path: readonly SchemaTree[]): number =>
  path.slice(1).filter(({ element }) => element.repetition_type !== 'REQUIRED').length;

/** How many lists a path from the root leads through. */
export const maxRepetitionOf = (path: readonly SchemaTree[]): number =>
  path.slice(1).filter(({ element }) => element.repetition_type === 'REPEATED').length;
