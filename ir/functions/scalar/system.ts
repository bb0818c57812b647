import { literal } from '../../expressions/build.ts';
import { DEFAULT_SCHEMA, MAIN_DATABASE } from '../../qualified-names.ts';
import { VARCHAR } from '../../types.ts';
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
  {
    names: ['current_database', 'current_catalog'],
    description: 'The database in which names are sought, which `USE` chooses.',
    example: ['current_database()', MAIN_DATABASE],
    overloads: [{ params: [], build: (_, { currentPath }) => textLiteral(currentPath?.().database ?? MAIN_DATABASE) }],
  },
  {
    names: ['current_schema'],
    description: 'The first schema of `search_path` that exists.',
    example: ['current_schema()', DEFAULT_SCHEMA],
    overloads: [{ params: [], build: (_, { currentPath }) => literal(VARCHAR, currentPath?.().schemas[0] ?? null) }],
  },
];
