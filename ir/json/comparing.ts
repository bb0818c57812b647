import { unquoted } from './syntax.ts';
import { type JsonTree, sortedMembers } from './tree.ts';

export const COUNT_DIGITS = 9;

/** A count, in a text that sorts as the count does. */
const countKey = (count: number): string => String(count).padStart(COUNT_DIGITS, '0');

/** The end must sort before any character, so the two lowest are escaped. */
const stringKey = (text: string): string => `${text.replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01')}\0`;

/** The sign, the number of whole digits, and the digits. Those of a negative number count down. */
function numberKey(json: string): string {
  const [whole, fraction = ''] = json.replace('-', '').split('.');
  let end = fraction.length;
  while (fraction[end - 1] === '0') end--;
  const magnitude = countKey(whole.length) + whole + fraction.slice(0, end);
  return json[0] === '-' ? `-${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~` : `0${magnitude} `;
}

/** What starts the key of each kind of value. */
export const RANK = { null: '1', string: '2', number: '3', boolean: '4', array: '5', object: '6' } as const;

function keyOf(tree: JsonTree): string {
  if (Array.isArray(tree)) return RANK.array + countKey(tree.length) + tree.map(keyOf).join('');
  if (typeof tree !== 'string') {
    const members = sortedMembers(tree).map(([key, value]) => stringKey(key) + keyOf(value));
    return RANK.object + countKey(tree.size) + members.join('');
  }
  if (tree[0] === '"') return RANK.string + stringKey(unquoted(tree));
  if (tree === 'null') return RANK.null;
  return tree === 'true' || tree === 'false' ? RANK.boolean + tree[0] : RANK.number + numberKey(tree);
}

/**
 * A text that is equal and ordered as JSONB values are in PostgreSQL: null, strings, numbers, booleans, arrays and then
 * objects, with smaller containers first. An empty array at the top comes before all.
 */
export const sortKeyOf = (tree: JsonTree): string => (Array.isArray(tree) && tree.length === 0 ? '0' : keyOf(tree));

const sameScalar = (a: JsonTree, b: string): boolean =>
  typeof a === 'string' && (a === b || (/^[-\d]/.test(a) && keyOf(a) === keyOf(b)));

function holds(whole: JsonTree | undefined, part: JsonTree): boolean {
  if (whole === undefined) return false;
  if (typeof part === 'string') return sameScalar(whole, part);
  if (Array.isArray(part)) return Array.isArray(whole) && part.every((each) => whole.some((one) => holds(one, each)));
  return whole instanceof Map && [...part].every(([key, value]) => holds(whole.get(key), value));
}

/** PostgreSQL's `@>`. An array at the top also contains its scalars. */
export const containsTree = (whole: JsonTree, part: JsonTree): boolean =>
  holds(whole, Array.isArray(whole) && typeof part === 'string' ? [part] : part);

/** DuckDB's `json_contains`, which looks at every level. */
export function containsAnywhere(whole: JsonTree, part: JsonTree): boolean {
  if (holds(whole, part)) return true;
  return typeof whole !== 'string' && [...whole.values()].some((child) => containsAnywhere(child, part));
}
