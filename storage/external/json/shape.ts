import { UNSEEN } from '../../../ir/functions/typing/type-classes.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  JSON_AS_WRITTEN,
  listOf,
  MAX_DECIMAL_DIGITS,
  MAX_NESTING,
  mapOf,
  type SqlType,
  structOf,
  TIMESTAMP,
  TIMESTAMPTZ,
  VARCHAR,
} from '../../../ir/types.ts';
import { castOf } from '../text/inference/reading.ts';
import { jsonTypeOf } from './text.ts';

const LEAF_TYPES = {
  boolean: BOOLEAN,
  integer: BIGINT,
  huge: decimal(MAX_DECIMAL_DIGITS, 0),
  double: DOUBLE,
  date: DATE,
  timestamp: TIMESTAMP,
  instant: TIMESTAMPTZ,
  bytes: BLOB,
  text: VARCHAR,
  mixed: JSON_AS_WRITTEN,
};

type Leaf = keyof typeof LEAF_TYPES;
type Fields = readonly (readonly [name: string, shape: Shape])[];

/**
 * What the nested values of a column have had in them so far; undefined for nothing but null. It is plain data that
 * only ever widens, and stays the same object for as long as the values fit.
 */
export type Shape =
  | undefined
  | Leaf
  | { readonly elements: Shape }
  | { readonly fields: Fields }
  | { readonly keys: Shape; readonly values: Shape };

/** Each leaf holds the values of those before it in its row. */
const WIDENINGS: readonly (readonly Leaf[])[] = [
  ['integer', 'huge', 'double'],
  ['date', 'timestamp', 'instant', 'text'],
];

/** Objects with more keys than this have data for keys. */
const MAX_FIELDS = 200;

function mergedLeaf(a: Leaf, b: Leaf): Leaf {
  const row = WIDENINGS.find((leaves) => leaves.includes(a) && leaves.includes(b));
  return row ? row[Math.max(row.indexOf(a), row.indexOf(b))] : 'mixed';
}

const asMap = (fields: Fields) => ({
  keys: 'text' as Shape,
  values: fields.reduce((all: Shape, [, shape]) => merged(all, shape), undefined),
});

/** A struct, if the keys can be the names of one. */
export function objectShape(fields: Fields): Shape {
  const names = new Set(fields.map(([name]) => name.toLowerCase()));
  return fields.length > MAX_FIELDS || names.size < fields.length || names.has('') ? asMap(fields) : { fields };
}

function withField(fields: Fields, name: string, shape: Shape): Fields {
  const at = fields.findIndex(([known]) => known === name);
  if (at < 0) return [...fields, [name, shape]];
  const wider = merged(fields[at][1], shape);
  return wider === fields[at][1] ? fields : fields.with(at, [name, wider]);
}

/** The shape that holds the values of two others; the first itself, if that does. */
export function merged(a: Shape, b: Shape): Shape {
  if (a === b || b === undefined) return a;
  if (a === undefined) return b;
  if (typeof a === 'string' || typeof b === 'string')
    return typeof a === 'string' && typeof b === 'string' ? mergedLeaf(a, b) : 'mixed';
  if ('elements' in a || 'elements' in b) {
    if (!('elements' in a && 'elements' in b)) return 'mixed';
    const elements = merged(a.elements, b.elements);
    return elements === a.elements ? a : { elements };
  }
  if ('fields' in a && 'fields' in b) {
    const fields = b.fields.reduce((all, [name, shape]) => withField(all, name, shape), a.fields);
    return fields === a.fields ? a : objectShape(fields);
  }
  const [first, second] = [a, b].map((each) => ('fields' in each ? asMap(each.fields) : each));
  const [keys, values] = [merged(first.keys, second.keys), merged(first.values, second.values)];
  return keys === first.keys && values === first.values ? first : { keys, values };
}

const TIME_PATTERN = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(?:\.\d{1,6})?(Z|[+-]\d\d:\d\d)?)?$/;

function shapeOfString(text: string): Leaf {
  const match = TIME_PATTERN.exec(text);
  const leaf = !match ? 'text' : match[2] ? 'instant' : match[1] ? 'timestamp' : 'date';
  return match && castOf(LEAF_TYPES[leaf], text) !== undefined ? leaf : 'text';
}

function shapeOfNumber(text: string): Leaf {
  if (!/^-?\d+$/.test(text) || text.length > MAX_DECIMAL_DIGITS) return 'double';
  return text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? 'integer' : 'huge';
}

/** Goes once through valid JSON that has no spaces, and allocates little where that fits the known shape. */
class ShapeReader {
  private at = 0;

  constructor(private readonly json: string) {}

  value(known: Shape, depth: number): Shape {
    const { json } = this;
    const [start, first] = [this.at, json[this.at]];
    if (first === '[' || first === '{') {
      if (depth >= MAX_NESTING || known === 'mixed') return this.skipNested();
      return first === '[' ? this.array(known, depth + 1) : this.object(known, depth + 1);
    }
    if (first === '"') {
      this.skipString();
      return known === 'text' ? known : merged(known, shapeOfString(json.slice(start + 1, this.at - 1)));
    }
    while (this.at < json.length && !',]}'.includes(json[this.at])) this.at++;
    if (first === 'n' || (known === 'double' && first !== 't' && first !== 'f')) return known;
    return merged(known, first === 't' || first === 'f' ? 'boolean' : shapeOfNumber(json.slice(start, this.at)));
  }

  /** Passes the opening bracket or a comma, and tells whether an item follows; or else passes the closing bracket. */
  private hasItem(): boolean {
    const passed = this.json[this.at++];
    if (passed === undefined || passed === ']' || passed === '}') return false;
    return passed === ',' || !']}'.includes(this.json[this.at]) || this.hasItem();
  }

  private array(known: Shape, depth: number): Shape {
    const before = typeof known === 'object' && 'elements' in known ? known : undefined;
    let elements = before?.elements;
    while (this.hasItem()) elements = this.value(elements, depth);
    return before && elements === before.elements ? before : merged(known, { elements });
  }

  private object(known: Shape, depth: number): Shape {
    const usual = typeof known === 'object' && 'fields' in known ? known.fields : undefined;
    const changed: [string, Shape][] = [];
    for (let next = 0; this.hasItem(); next++) {
      const start = this.at;
      this.skipString();
      const written = this.json.slice(start + 1, this.at++ - 1);
      const name = written.includes('\\') ? String(JSON.parse(`"${written}"`)) : written;
      if (usual && usual[next]?.[0] !== name) next = usual.findIndex(([each]) => each === name);
      const shape = this.value(usual?.[next]?.[1], depth);
      if (!usual?.[next] || shape !== usual[next][1]) changed.push([name, shape]);
    }
    return usual && changed.length === 0 ? known : merged(known, objectShape(changed));
  }

  private skipString(): void {
    for (this.at++; this.at < this.json.length && this.json[this.at] !== '"'; this.at++)
      if (this.json[this.at] === '\\') this.at++;
    this.at++;
  }

  private skipNested(): Leaf {
    let depth = 0;
    do {
      if (this.json[this.at] === '"') this.skipString();
      else depth += Number('[{'.includes(this.json[this.at])) - Number(']}'.includes(this.json[this.at++]));
    } while (depth > 0 && this.at < this.json.length);
    return 'mixed';
  }
}

/** The shape that also holds the value of some compact JSON. */
export const widened = (known: Shape, json: string): Shape =>
  known === 'mixed' ? known : new ShapeReader(json).value(known, 0);

function typeOf(shape: Shape): SqlType {
  if (typeof shape !== 'object') return shape ? LEAF_TYPES[shape] : UNSEEN;
  if ('elements' in shape) return listOf(typeOf(shape.elements));
  if ('keys' in shape) return mapOf(typeOf(shape.keys ?? 'text'), typeOf(shape.values));
  if (shape.fields.length === 0) return mapOf(UNSEEN, JSON_AS_WRITTEN);
  return structOf(shape.fields.map(([name, field]) => ({ name, type: typeOf(field) })));
}

const types = new WeakMap<object, SqlType>();

/** The type of a column that holds the JSON of such values. */
export function typeOfShaped(shape: Shape): SqlType {
  if (typeof shape !== 'object') return VARCHAR;
  const type = types.get(shape) ?? jsonTypeOf(() => typeOf(shape));
  types.set(shape, type);
  return type;
}
