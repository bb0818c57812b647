import { InvalidArgumentError } from 'commander';
import { bytesIn } from '../ir/sizes.ts';
import type { Mode } from '../runtime/index.ts';

export const MODES: readonly Mode[] = ['auto', 'compiled', 'interpreted'];

function wholeNumber(text: string, least: number): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number, at least ${least}.`);
}

/** Reads a number of threads or runs. */
export const parseCount = (text: string): number => wholeNumber(text, 1);

/** Reads the seed of a generator. */
export const parseSeed = (text: string): number => wholeNumber(text, 0);

/** Reads a TCP port. */
export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}

/** Past this scale, customer keys would outgrow their INTEGER columns. */
const MAX_SCALE = 50_000;

/** Reads a scale factor, which may be fractional. */
export function parseScale(text: string): number {
  const scale = Number(text);
  if (scale > 0 && scale <= MAX_SCALE) return scale;
  throw new InvalidArgumentError(`It must be a number above 0 and at most ${MAX_SCALE}, such as 0.1 or 10.`);
}

export function parseSize(text: string): number {
  const bytes = bytesIn(text);
  if (bytes !== undefined) return bytes;
  throw new InvalidArgumentError('It must be a size, such as 512MB or 2GiB.');
}

export function parseSetting(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key) return { ...earlier, [key]: value };
  throw new InvalidArgumentError('It must be a key, "=" and a value.');
}

/** A setting, and the values to try. */
export interface SettingChoices {
  readonly name: string;
  readonly values: readonly string[];
}

/** Reads `name=a,b`, and adds it to those that were given earlier. */
export function parseChoices(text: string, earlier: readonly SettingChoices[] = []): SettingChoices[] {
  const [, name, values] = /^(\w+)=([^,]+(?:,[^,]+)*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('It must be a setting and its values, such as threads=1,2.');
  if (name.toLowerCase() === 'mode') throw new InvalidArgumentError('Both modes are always timed.');
  if (earlier.some((each) => each.name === name)) throw new InvalidArgumentError('List all its values at once.');
  return [...earlier, { name, values: values.split(',') }];
}
