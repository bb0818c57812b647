import { setFlagsFromString } from 'node:v8';
import type { Database } from '../runtime/index.ts';

/** V8's default: about how many bytes of a WebAssembly function run before it is optimised. */
const USUAL_BUDGET = Number.parseInt(process.versions.v8, 10) < 12 ? 1_800_000 : 13_000_000;
const PARSER_BUDGET = 1_000_000_000;

/**
 * Loads the SQL parser so that only a long script gets it optimised. Its two largest functions use up the usual budget
 * in one statement, and Node does not exit before V8 is done with them, which takes longer than a small query does.
 * An instance keeps the budget that it was made with. The flag is the whole process's, so the library cannot do this.
 */
export async function startParser(db: Database): Promise<void> {
  // V8 refuses stored bytecode while a flag is changed. The instance is made later than the script is loaded.
  await import('libpg-query');
  setFlagsFromString(`--wasm-tiering-budget=${PARSER_BUDGET}`);
  try {
    await db.exec('');
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${USUAL_BUDGET}`);
  }
}
