import type { FunctionSignature, ModuleOptions } from '../frontend/typescript/functions/signature.ts';
import { invalidArgument } from '../ir/errors.ts';
import type { Listeners } from './external/access.ts';
import { S3_SETTING_NAMES } from './external/remote/s3-settings.ts';
import { type ExplainOptions, MODES, type OpenOptions, type QueryOptions, type TransactionOptions } from './options.ts';

interface OptionRule {
  readonly wanted: string;
  accepts(value: unknown): boolean;
}

type Rules<Options> = Readonly<Record<keyof Options, OptionRule>>;

const oneOf = (...choices: readonly unknown[]): OptionRule => ({
  wanted: `one of ${choices.join(', ')}`,
  accepts: (value) => choices.includes(value),
});

const FLAG = oneOf(true, false);
const MODE = oneOf(...MODES);
const COUNT: OptionRule = {
  wanted: 'a positive integer',
  accepts: (value) => Number.isInteger(value) && Number(value) > 0,
};
const CALLBACK: OptionRule = { wanted: 'a function', accepts: (value) => typeof value === 'function' };
const LISTENERS: Rules<Listeners> = { onNotice: CALLBACK, onProgress: CALLBACK, onQueryProgress: CALLBACK };
const SIGNAL: OptionRule = { wanted: 'an AbortSignal', accepts: (value) => value instanceof AbortSignal };
const S3: OptionRule = {
  wanted: `an object with strings for some of ${S3_SETTING_NAMES.join(', ')}`,
  accepts: (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(value).every(
      ([name, setting]) => S3_SETTING_NAMES.includes(name) && ['string', 'undefined'].includes(typeof setting),
    ),
};
const SPARK: OptionRule = {
  wanted: 'an object with a string `master`, and perhaps strings in `conf` and a function `onStage`',
  accepts(value) {
    const { master, conf = {}, onStage = () => {}, ...others } = Object(value);
    const texts = [master || undefined, ...(conf instanceof Object ? Object.values(conf) : [undefined])];
    return (
      texts.every((text) => typeof text === 'string') && CALLBACK.accepts(onStage) && Object.keys(others).length === 0
    );
  },
};

/** What `checkOptions` accepts for each kind of options. */
export const OPEN_RULES: Rules<OpenOptions> = {
  threads: COUNT,
  memoryLimit: COUNT,
  mode: MODE,
  nestedValues: FLAG,
  readOnly: FLAG,
  follow: FLAG,
  fileAccess: FLAG,
  networkAccess: FLAG,
  s3: S3,
  spark: SPARK,
  warmUp: FLAG,
  checked: FLAG,
  ...LISTENERS,
};
export const QUERY_RULES: Rules<QueryOptions> = { mode: MODE, exact: FLAG, signal: SIGNAL, ...LISTENERS };
export const SIGNAL_RULES: Rules<Pick<QueryOptions, 'signal'>> = { signal: SIGNAL };
export const TRANSACTION_RULES: Rules<TransactionOptions> = { readOnly: FLAG, signal: SIGNAL };
export const EXPLAIN_RULES: Rules<ExplainOptions> = { format: oneOf('plan', 'ir', 'wat', 'wasm') };
export const MODULE_RULES: Rules<ModuleOptions> = { inline: oneOf('auto', 'require', 'never'), deterministic: FLAG };
export const SIGNATURE_RULES: Rules<FunctionSignature> = {
  args: { wanted: 'an array of types', accepts: Array.isArray },
  returns: { wanted: 'a type', accepts: (value) => typeof value === 'string' },
  takesNulls: FLAG,
  bigints: FLAG,
  ...MODULE_RULES,
};

/** Refuses unknown options and wrong values, which callers in plain JavaScript can pass. */
export function checkOptions<Options extends object>(options: Options, rules: Rules<Options>): void {
  if (typeof options !== 'object' || options === null) throw invalidArgument('the options must be an object');
  const known = new Map<string, OptionRule>(Object.entries(rules));
  for (const [name, value] of Object.entries(options)) {
    const rule = known.get(name);
    if (!rule) throw invalidArgument(`unknown option "${name}"; the options are ${[...known.keys()].join(', ')}`);
    if (value !== undefined && !rule.accepts(value)) throw invalidArgument(`option "${name}" must be ${rule.wanted}`);
  }
}
