import type { SearchPath } from '../../ir/catalog.ts';
import { invalidArgument } from '../../ir/errors.ts';
import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { Techniques } from '../../ir/pipelines/techniques.ts';
import { DEFAULT_SCHEMA, MAIN_DATABASE } from '../../ir/qualified-names.ts';
import { zoneNamed } from '../../ir/types/time/zones.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import { MODES, type Mode, type OpenOptions } from '../options.ts';
import { MEMORY_LIMIT } from './memory-limit.ts';

/** What `SET`, `RESET` and `SHOW` can name. A statement keeps the values that it starts with. */
export interface SettingValues {
  readonly mode: Mode;
  readonly threads: number;
  readonly lock_timeout: number;
  readonly timezone: string;
  readonly database: string;
  readonly search_path: string;
  readonly morsel_rows: number;
  readonly spill: 'auto' | 'always' | 'never';
  readonly integer_division: 'on' | 'off';
  readonly nested_values: 'on' | 'off';
  readonly operate_on_codes: 'on' | 'off';
  readonly operate_on_runs: 'on' | 'off';
  readonly invisible_join: 'on' | 'off';
  readonly bloom_filters: 'on' | 'off';
  readonly intermediates: Techniques['intermediates'];
}

export function techniquesOf(values: SettingValues): Techniques {
  return {
    codes: values.operate_on_codes === 'on',
    runs: values.operate_on_runs === 'on',
    invisibleJoin: values.invisible_join === 'on',
    bloomFilters: values.bloom_filters === 'on',
    intermediates: values.intermediates,
    largeRows: values.morsel_rows / 2,
  };
}

export const searchPathOf = ({ database, search_path }: SettingValues): SearchPath => ({
  database,
  schemas: Array.from(
    search_path.matchAll(/"((?:[^"]|"")*)"|[^\s,][^,]*/g),
    ([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain.trimEnd(),
  ),
});

type Name = keyof SettingValues;

interface Syntax<T> {
  readonly wanted: string;
  read(text: string): T | undefined;
}

const count = (most: number): Syntax<number> => ({
  wanted: `an integer from 1 to ${most}`,
  read: (text) => (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most ? Number(text) : undefined),
});

const oneOf = <T extends string>(...choices: readonly T[]): Syntax<T> => ({
  wanted: `one of ${choices.join(', ')}`,
  read: (text) => choices.find((choice) => choice === text.toLowerCase()),
});

const SWITCH: Syntax<'on' | 'off'> = {
  wanted: 'one of on, off',
  read: (text) => (/^(on|true)$/i.test(text) ? 'on' : /^(off|false)$/i.test(text) ? 'off' : undefined),
};

const MS_PER_UNIT: Readonly<Record<string, number>> = { ms: 1, s: 1000, min: 60_000 };

const DURATION: Syntax<number> = {
  wanted: "a number of milliseconds, or a time such as '30s'",
  read(text) {
    const [, amount, unit = 'ms'] = /^(\d{1,9}) ?(ms|s|min)?$/.exec(text) ?? [];
    return amount === undefined ? undefined : Number(amount) * MS_PER_UNIT[unit];
  },
};

/** As in PostgreSQL, a bare number is hours east of UTC, though an offset such as `UTC+3` is west. */
const ZONE: Syntax<string> = {
  wanted: 'a time zone',
  read(text) {
    const minutes = Math.round(60 * Math.abs(Number(text)));
    const offset = `UTC${Number(text) > 0 ? '-' : '+'}${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
    const name = /^[+-]?\d+(?:\.\d+)?$/.test(text) ? offset : text;
    zoneNamed(name);
    return name;
  },
};

/** More than a machine has cores. It keeps a slip of the finger from starting thousands of workers. */
const MAX_THREADS = 256;

const SYNTAXES: { readonly [Each in Name]: Syntax<SettingValues[Each]> } = {
  mode: oneOf(...MODES),
  threads: count(MAX_THREADS),
  lock_timeout: DURATION,
  timezone: ZONE,
  database: { wanted: 'the name of a database', read: (text) => text },
  search_path: { wanted: 'a list of schemas', read: (text) => text },
  morsel_rows: count(GROUP_ROWS),
  spill: oneOf('auto', 'always', 'never'),
  integer_division: SWITCH,
  nested_values: SWITCH,
  operate_on_codes: oneOf('on', 'off'),
  operate_on_runs: oneOf('on', 'off'),
  invisible_join: oneOf('on', 'off'),
  bloom_filters: oneOf('on', 'off'),
  intermediates: oneOf('auto', 'plain', 'bytes', 'bits'),
};

const isName = (name: string): name is Name => Object.hasOwn(SYNTAXES, name);

/** A setting that belongs to the database, and so to all its connections. `RESET ALL` leaves it. */
interface SharedSetting {
  /** With no text, restores the value that the database was opened with. */
  set(memory: Memory, text: string | undefined): void;
  show(memory: Memory): string;
}

export const SHARED_SETTINGS: ReadonlyMap<string | undefined, SharedSetting> = new Map([
  ['memory_limit', MEMORY_LIMIT],
]);

function known(name: string): Name {
  if (isName(name)) return name;
  const names = [...Object.keys(SYNTAXES), ...SHARED_SETTINGS.keys()];
  throw invalidArgument(`unknown setting "${name}"; the settings are ${names.join(', ')}`);
}

/** The settings of one session. */
export class Settings {
  values: SettingValues;
  readonly #defaults: SettingValues;

  constructor({ mode = 'auto', nestedValues, threads }: OpenOptions, cores: number) {
    this.#defaults = {
      mode,
      threads: threads ?? cores,
      lock_timeout: 5000,
      timezone: 'UTC',
      database: MAIN_DATABASE,
      search_path: DEFAULT_SCHEMA,
      morsel_rows: GROUP_ROWS,
      spill: 'auto',
      integer_division: 'on',
      nested_values: nestedValues ? 'on' : 'off',
      operate_on_codes: 'on',
      operate_on_runs: 'on',
      invisible_join: 'on',
      bloom_filters: 'on',
      intermediates: 'auto',
    };
    this.values = this.#defaults;
  }

  /** With no text, restores the value that the session was opened with; with no name either, all of them. */
  set(name: string | undefined, text: string | undefined): void {
    if (name === undefined) {
      this.values = this.#defaults;
      return;
    }
    const syntax = SYNTAXES[known(name)];
    const value = text === undefined ? this.#defaults[known(name)] : syntax.read(text);
    if (value === undefined) throw invalidArgument(`setting "${name}" must be ${syntax.wanted}, not "${text}"`);
    this.values = { ...this.values, [name]: value };
  }

  show(name: string): string {
    return String(this.values[known(name)]);
  }
}
