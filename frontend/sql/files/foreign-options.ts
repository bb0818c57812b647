import { SinterError } from '../../../ir/errors.ts';
import { choice, FLAG, type OptionTable, type OptionType, scalar } from '../options.ts';

// The options of DuckDB and PostgreSQL for which Sinter has no setting. Those that only tune sampling, buffers and
// the like are checked and dropped, since types here hold for every value, and line ends and compression show
// themselves. The others would change the result, and are refused.

const AMOUNT = scalar('a whole number', (text) => /^-?\d+$/.test(text) || undefined);

const anyOf = (...words: string[]) => choice(Object.fromEntries(words.map((word) => [word, true])));

/** Takes only the values that ask for what Sinter does anyway. */
const refused = (name: string, advice: string, ...harmless: string[]): [OptionType<boolean>, string] => [
  scalar('a constant', (text) => {
    if (harmless.includes(text)) return true;
    throw new SinterError('UNSUPPORTED', `the option ${name} is not supported; ${advice}`);
  }),
  name,
];

const REJECTS = 'ignore_errors tells in a notice what it has dropped';
const NESTED = 'each key is a column, and nested values are JSON text';

export const FOREIGN_OPTIONS = {
  sampleSize: [AMOUNT, 'sample_size'],
  sampleFiles: [AMOUNT, 'files_to_sniff', 'maximum_sample_files'],
  bufferSize: [AMOUNT, 'buffer_size'],
  recordSize: [AMOUNT, 'max_line_size', 'maximum_line_size', 'maximum_object_size'],
  parallel: [FLAG, 'parallel'],
  lineEnd: [anyOf('\\n', '\\r\\n', '\\r', '\n', '\r\n', '\r'), 'new_line'],
  compression: [anyOf('auto', 'auto_detect', 'infer', 'none', 'uncompressed', 'gzip', 'zstd'), 'compression'],
  freeze: [FLAG, 'freeze'],
  emptyAsText: [FLAG, 'empty_as_varchar'],
  mayHaveNaN: [FLAG, 'can_have_nan'],
  cardinality: [AMOUNT, 'explicit_cardinality'],
  encryption: refused('encryption_config', 'encrypted Parquet is not read'),
  storeRejects: refused('store_rejects', REJECTS, 'false', '0'),
  rejectsTable: refused('rejects_table', REJECTS),
  rejectsScan: refused('rejects_scan', REJECTS),
  rejectsLimit: refused('rejects_limit', REJECTS),
  depth: refused('maximum_depth', NESTED, '-1'),
  mapThreshold: refused('map_inference_threshold', NESTED, '-1'),
  fieldThreshold: refused('field_appearance_threshold', NESTED, '0', '0.0'),
  stringsToIntegers: refused('convert_strings_to_integers', 'the option types converts strings', 'false', '0'),
} satisfies OptionTable<Record<string, boolean>>;

export type ForeignOptions = { readonly [Key in keyof typeof FOREIGN_OPTIONS]?: boolean };

/** The options that are Sinter's own. */
export function withoutForeign<Options extends object>(options: Options & ForeignOptions): Options {
  const own = { ...options };
  for (const key of Object.keys(FOREIGN_OPTIONS)) Reflect.deleteProperty(own, key);
  return own;
}
