import { SinterError } from '../../errors.ts';
import { and, call, caseOf, coalesce, isNull, literal, not, onlyIf } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { CONCAT } from '../../expressions/primitives/text.ts';
import { listOf, mapOf, partsOf, typeName } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { elementAt, elementType, fieldAt, positionOfKey, retyped, unlessNull, valueOfKey } from '../nested/build.ts';
import { unify } from '../typing/common-type.ts';
import { compareValues } from '../typing/comparison.ts';
import { UNTYPED } from '../typing/type-classes.ts';
import { orEmpty } from './joining.ts';
import { filtered, single, transformed } from './loops.ts';
import { CHECK_ENTRIES } from './primitives.ts';
import { has, strictly } from './searching.ts';

const halves = (map: Expr, at: number): Expr => transformed(map, (entry) => fieldAt(entry, at));

const hasKey = (map: Expr, key: Expr): Expr => not(isNull(positionOfKey(map, key)));

function fromEntries(list: Expr): Expr {
  const entry = elementType(list);
  const [key, value, more] = entry === UNTYPED ? [entry, entry] : entry.kind === 'struct' ? partsOf(entry) : [];
  if (value && !more) return call(CHECK_ENTRIES, mapOf(key, value), list);
  throw new SinterError('TYPE_MISMATCH', `the entries of a map must be structs of two fields, not ${typeName(entry)}`);
}

/** A key keeps its first place, and gets its last value. */
function merged(first: Expr, second: Expr): Expr {
  const [a, b] = [first, second].map(orEmpty);
  const kept = transformed(a, (entry) => coalesce([elementAt(b, positionOfKey(b, fieldAt(entry, 0))), entry]));
  const added = filtered(b, (entry) => not(hasKey(a, fieldAt(entry, 0))));
  return onlyIf(not(and([isNull(first), isNull(second)])), call(CONCAT, a.type, kept, added));
}

const ofMap = (build: (map: Expr) => Expr): Overload<unknown>[] => [{ params: ['map'], build: ([map]) => build(map) }];

export const MAP_FUNCTIONS: readonly ScalarEntry[] = [
  {
    names: ['map_keys'],
    description: 'The list of the keys.',
    example: ["map_keys(MAP {'a': 1, 'b': 2})", '[a, b]'],
    overloads: ofMap((map) => halves(map, 0)),
  },
  {
    names: ['map_values'],
    description: 'The list of the values.',
    example: ["map_values(MAP {'a': 1, 'b': 2})", '[1, 2]'],
    overloads: ofMap((map) => halves(map, 1)),
  },
  {
    names: ['map_entries'],
    description: 'A struct of `key` and `value` for each entry.',
    example: ["map_entries(MAP {'a': 1})", "[{'key': a, 'value': 1}]"],
    overloads: ofMap((map) => retyped(map, listOf(elementType(map)))),
  },
  {
    names: ['map_from_entries'],
    description: 'The map of a list of structs with two fields.',
    example: ["map_from_entries([('a', 1)])", '{a=1}'],
    overloads: [{ params: ['list'], build: ([list]) => fromEntries(list) }],
  },
  {
    names: ['map_extract_value'],
    description: 'The value for a key, or NULL, as `map[key]` gives it.',
    example: ["map_extract_value(MAP {'a': 1}, 'a')", '1'],
    overloads: [{ params: ['map', 'unresolved'], build: ([map, key]) => valueOfKey(map, key) }],
  },
  {
    names: ['map_extract', 'element_at'],
    description: 'A list of the value for a key, which is empty if there is none.',
    example: ["map_extract(MAP {'a': 1}, 'a')", '[1]'],
    overloads: [
      {
        params: ['map', 'unresolved'],
        build(args, { repeatable }) {
          const [map, key] = args.map(repeatable);
          const found = single(valueOfKey(map, key));
          return unlessNull(map, caseOf([[hasKey(map, key), found]], literal(found.type, '')));
        },
      },
    ],
  },
  {
    names: ['map_contains', 'contains'],
    description: 'Whether the map has a key.',
    example: ["map_contains(MAP {'a': 1}, 'b')", 'false'],
    overloads: [strictly(['map', 'unresolved'], hasKey)],
  },
  {
    names: ['map_contains_value'],
    description: 'Whether some key has a value.',
    example: ["map_contains_value(MAP {'a': 1}, 1)", 'true'],
    overloads: [strictly(['map', 'unresolved'], (map, value) => has(halves(map, 1), value))],
  },
  {
    names: ['map_contains_entry'],
    description: 'Whether a key has a value.',
    example: ["map_contains_entry(MAP {'a': 1}, 'a', 2)", 'false'],
    overloads: [
      {
        params: ['map', 'unresolved', 'unresolved'],
        build(args, { repeatable }: ScalarContext) {
          const [map, key, value] = args.map(repeatable);
          return unlessNull(map, and([hasKey(map, key), compareValues('same', valueOfKey(map, key), value)]));
        },
      },
    ],
  },
  {
    names: ['map_concat'],
    description: 'The entries of all the maps. A key that is in several has the last value.',
    example: ["map_concat(MAP {'a': 1, 'b': 2}, MAP {'a': 3})", '{a=3, b=2}'],
    overloads: [
      {
        params: ['map'],
        variadic: true,
        build: (maps, { repeatable }) =>
          unify(maps, 'map_concat').reduce((a, b) => merged(repeatable(a), repeatable(b))),
      },
    ],
  },
];
