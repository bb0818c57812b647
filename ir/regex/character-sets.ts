import { textOfSpans } from '../characters.ts';

// The members of a set of characters. The host's own engine is asked for them, so that Unicode's properties and case
// folding need no tables here, and mean the same in the patterns that are left to that engine.

/** Ascending code points, at each of which membership changes. The first is a member. */
export type CharacterSet = readonly number[];

export const CODE_POINTS = 0x110000;

const span = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, at) => from + at);

const isCharacter = (point: number): boolean => point < 0xd800 || (point >= 0xe000 && point < CODE_POINTS);

/** The set that a pattern for one character matches. Each character of the sample stands for all up to the next. */
function probe(source: string, flags: string, sample: string): CharacterSet {
  return [...sample.matchAll(new RegExp(`${source}{1,4096}`, `gsu${flags}`))]
    .flatMap(({ index, 0: run }) => [index, index + run.length].map((at) => sample.codePointAt(at) ?? CODE_POINTS))
    .filter((point, at, all) => point !== all[at - 1] && point !== all[at + 1]);
}

/** In the gaps, all code points are unassigned, or all are for private use. */
const VARIED_SPANS = [
  [0, 0xd800],
  [0xe000, 0x40000],
  [0xe0000, 0xe0200],
  [0xf0000, 0xf0001],
  [0xffffe, 0x100001],
  [0x10fffe, 0x10ffff],
];

let unicodeSample: string | undefined;
const properties = new Map<string, CharacterSet>();

function propertySet(source: string): CharacterSet {
  unicodeSample ??= textOfSpans(VARIED_SPANS);
  const set = properties.get(source) ?? probe(source, '', unicodeSample);
  properties.set(source, set);
  return set;
}

/** Around ſ and the Kelvin sign, which are the only other cases of ASCII letters. */
const ASCII_CASES = [0x17f, 0x180, 0x212a, 0x212b];

const casedPoints = (): number[] =>
  propertySet('[\\p{CWCM}\\p{CWCF}]').flatMap((from, at, set) => (at % 2 ? [] : span(from, set[at + 1] + 1)));

const ESCAPED_POINT = /\\(?:x(..)|u\{(\w+)\}|u(....))/g;

/** Patterns that differ from row to row mostly share their sets. */
const MAX_KEPT_SETS = 1024;
const kept = new Map<string, CharacterSet>();

/** The members of a bracket expression, or of any other pattern for one character, in JavaScript's syntax. */
export function characterSet(source: string, ignoresCase: boolean): CharacterSet {
  const key = `${ignoresCase}${source}`;
  const set = kept.get(key) ?? membersOf(source, ignoresCase);
  if (kept.size > MAX_KEPT_SETS) kept.clear();
  kept.set(key, set);
  return set;
}

function membersOf(source: string, ignoresCase: boolean): CharacterSet {
  const escaped = [...source.matchAll(ESCAPED_POINT)].map((digits) => Number.parseInt(digits.slice(1).join(''), 16));
  const sole = /^(?:\w|\[?\\u\{\w+\}\]?)$/.test(source) ? (escaped.at(0) ?? source.charCodeAt(0)) : undefined;
  if (sole !== undefined && isCharacter(sole) && !ignoresCase) return [sole, sole + 1];
  const changes = [
    ...escaped.flatMap((point) => [point, point + 1]),
    ...(source.match(/\\p\{.*?\}/gi) ?? []).flatMap(propertySet),
  ];
  const cases = !ignoresCase ? [] : changes.some((point) => point > 0x80) ? casedPoints() : ASCII_CASES;
  const points = new Set([...span(0, 0x81), 0xe000, ...changes, ...cases].filter(isCharacter));
  return probe(
    source,
    ignoresCase ? 'i' : '',
    textOfSpans([...points].sort((a, b) => a - b).map((point) => [point, point + 1])),
  );
}
