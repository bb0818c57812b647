import type { ScalarEntry } from '../definition.ts';
import { textLiteral } from '../typing/constants.ts';

/** As in package.json, which a test holds it to. */
const VERSION = '0.1.0';

const constant = (names: string[], description: string, value: string): ScalarEntry => ({
  names,
  description,
  example: [`${names[0]}()`, value],
  overloads: [{ params: [], build: () => textLiteral(value) }],
});

export const SYSTEM: readonly ScalarEntry[] = [
  constant(['version'], "Sinter's name and version.", `Sinter ${VERSION}`),
  constant(['current_database', 'current_catalog'], 'The name that `information_schema` gives the database.', 'sinter'),
  constant(['current_schema'], 'The only schema.', 'public'),
];
