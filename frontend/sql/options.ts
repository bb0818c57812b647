import type { DefElem, Node } from 'libpg-query';
import { foldName } from '../../ir/catalog.ts';
import { invalidArgument } from '../../ir/errors.ts';
import { unknownName } from './names/suggestions.ts';
import { bodyOf, present, stringsOf } from './syntax/nodes.ts';
import { invalidQuery } from './syntax/refusals.ts';
import type { SourceText } from './syntax/source-text.ts';

// The options of COPY, EXPLAIN and the functions that read files. Each has a table of those that it takes.

/** The value of an option as it is written. A flag or a number counts as its text. */
export type OptionValue = string | readonly string[] | OptionStruct;

/** Such as `{'zip': 'VARCHAR'}`. */
export interface OptionStruct {
  readonly names: readonly string[];
  readonly values: readonly string[];
}

export const isList = (value: OptionValue): value is readonly string[] => Array.isArray(value);

/** Turns an option's value into a setting, or gives nothing if it cannot be one. */
export interface OptionType<T> {
  readonly wanted: string;
  read(value: OptionValue): T | undefined;
}

export const scalar = <T>(wanted: string, read: (text: string) => T | undefined): OptionType<T> => ({
  wanted,
  read: (value) => (typeof value === 'string' ? read(value) : undefined),
});

export function choice<T>(meanings: Readonly<Record<string, T>>): OptionType<T> {
  const known = new Map(Object.entries(meanings));
  return scalar(`one of ${[...known.keys()].join(' ')}`, (word) => known.get(word.toLowerCase()));
}

export const TEXT = scalar('a text', (text) => text);
export const FLAG = choice({ true: true, false: false, on: true, off: false, 1: true, 0: false });

/** For each setting, the type of its option and the names by which that goes. The first is the one in the manual. */
export type OptionTable<Settings> = {
  readonly [Key in keyof Settings]-?: readonly [OptionType<Settings[Key]>, ...string[]];
};

/** Adds an option to some settings. Those that the table does not know are refused. */
export function setOption<Settings>(
  settings: Partial<Settings>,
  table: OptionTable<Settings>,
  name: string,
  value: OptionValue,
): void {
  const keys = Object.keys(table) as (keyof Settings)[];
  const key = keys.find((each) => table[each].includes(name));
  if (!key) {
    const known = keys.map((each) => String(table[each][1]));
    throw unknownName('INVALID_ARGUMENT', 'option', name, known);
  }
  if (key in settings) throw invalidQuery(`the option ${name} is given twice`);
  const [{ read, wanted }] = table[key];
  settings[key] = read(value);
  if (settings[key] !== undefined) return;
  const written = typeof value === 'string' || isList(value) ? value : value.values;
  throw invalidArgument(`the option ${name} must be ${wanted}, not "${written}"`);
}

/** An option that has no value is switched on. */
function valueIn({ arg }: Pick<DefElem, 'arg'>): OptionValue {
  if (!arg) return 'true';
  if ('Boolean' in arg) return String(arg.Boolean.boolval ?? false);
  if ('Integer' in arg) return String(arg.Integer.ival ?? 0);
  if ('Float' in arg) return arg.Float.fval ?? '';
  if ('A_Star' in arg) return '*';
  return 'List' in arg ? stringsOf(arg.List.items) : (bodyOf('String', arg).sval ?? '');
}

/** The settings in a statement's list of options. */
export function settingsIn<Settings>(
  list: readonly Node[],
  table: OptionTable<Settings>,
  text: SourceText,
): Partial<Settings> {
  const settings: Partial<Settings> = {};
  for (const option of list.map((node) => bodyOf('DefElem', node))) {
    text.at(option, () => setOption(settings, table, foldName(present(option.defname)), valueIn(option)));
  }
  return settings;
}
