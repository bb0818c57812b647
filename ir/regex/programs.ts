import { NeedsBacktracking, parseRegex } from './parse.ts';
import { programOf, type RegexProgram, type RegexUse } from './program.ts';

/** Patterns that differ from row to row mostly come from a short list. */
const MAX_KEPT_BYTES = 2 ** 23;
const MIN_ENTRY_BYTES = 2 ** 12;

const kept = new Map<string, RegexProgram | undefined>();
let keptBytes = 0;

/**
 * The program for a pattern, or nothing if that needs backtracking. `key` names the pattern and its use, and `use` is
 * told how many groups the pattern has.
 */
export function cachedProgram(
  key: string,
  compile: () => RegExp,
  use: (groups: number) => RegexUse,
): RegexProgram | undefined {
  if (kept.has(key)) return kept.get(key);
  let program: RegexProgram | undefined;
  try {
    const tree = parseRegex(compile());
    program = programOf(tree, use(tree.groups));
  } catch (error) {
    if (!(error instanceof NeedsBacktracking)) throw error;
  }
  if (keptBytes > MAX_KEPT_BYTES) {
    kept.clear();
    keptBytes = 0;
  }
  keptBytes += 2 * key.length + (program?.constants.length ?? MIN_ENTRY_BYTES);
  kept.set(key, program);
  return program;
}
