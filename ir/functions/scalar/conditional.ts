import { and, call, caseOf, coalesce, compare, isNull, not, or } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { ADD, CONVERT } from '../../expressions/primitives/exact.ts';
import { comparableDatum, compareData, type Scalar } from '../../scalar.ts';
import { BOOLEAN, INTEGER } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { operation } from '../operation.ts';
import { resolveAs } from '../typing/casts.ts';
import { unify } from '../typing/common-type.ts';
import { compareValues } from '../typing/comparison.ts';
import { isRepeatable, nullOf } from '../typing/constants.ts';
import { isInteger } from '../typing/type-classes.ts';

// These functions name an operand more than once when written as CASE. Where that is unsafe, an operation serves.

/** A CASE compares every pair of operands. */
const MAX_CASE_OPERANDS = 4;

/** The operations that pick the greatest operand, with 1, or the least, with -1. */
export const EXTREME_SIGNS = new Map<Operation, number>();

function extreme(name: string, operator: '>=' | '<=', sign: number): (values: readonly Expr[]) => Expr {
  const better = (best: Scalar, value: Scalar): Scalar =>
    best === null || (value !== null && sign * compareData(value, best) > 0) ? value : best;
  const plain = operation(name, (...values: Scalar[]) => values.reduce(better), { total: true, acceptsNull: true });
  EXTREME_SIGNS.set(plain, sign);
  return (values) => {
    if (values.length > MAX_CASE_OPERANDS || !values.every((value) => isRepeatable(value))) {
      return call(plain, values[0].type, ...values);
    }
    const beatsTheRest = (value: Expr, i: number): [Expr, Expr] => [
      and(values.slice(i + 1).map((other) => or([compare(operator, value, other), isNull(other)]))),
      value,
    ];
    return values.length === 1 ? values[0] : caseOf(values.slice(0, -1).map(beatsTheRest), values[values.length - 1]);
  };
}

/** The largest of values of one type that is not NULL. */
export const greatest = extreme('greatest', '>=', 1);
/** The smallest of values of one type that is not NULL. */
export const least = extreme('least', '<=', -1);

export const NULL_IF: Operation = {
  name: 'nullif',
  total: true,
  acceptsNull: true,
  yieldsNull: true,
  evaluate([a, b], { type }) {
    if (a === null || b === null) return a;
    return compareData(comparableDatum(type, a), comparableDatum(type, b)) === 0 ? null : a;
  },
};

/** The names of the operations whose result is one of their operands, or NULL. */
export const PICKS: ReadonlySet<string> = new Set(['greatest', 'least', NULL_IF.name]);

/** NULL where the two are equal, else the first. As in PostgreSQL, it widens unless both are integers. */
function nullIf(first: Expr, second: Expr): Expr {
  const own = resolveAs(first, second.type);
  // The second is never the result, so a text of known shape need not widen for it.
  const other = own.type.kind === 'varchar' && own.type.shape ? resolveAs(second, own.type) : second;
  const [a, b] = isInteger(own.type) && isInteger(other.type) ? [own, other] : unify([own, other], 'NULLIF');
  return isRepeatable(a) ? caseOf([[compareValues('=', a, b), nullOf(a.type)]], a) : call(NULL_IF, a.type, a, b);
}

const ofAlternatives = (construct: string, build: (values: readonly Expr[]) => Expr): Overload<unknown>[] => [
  { params: ['unresolved'], variadic: true, build: (args) => build(unify(args, construct)) },
];

function countTrue(tests: readonly Expr[]): Expr {
  const half = tests.length >> 1;
  if (half === 0) return call(CONVERT, INTEGER, tests[0]);
  return call(ADD, INTEGER, countTrue(tests.slice(0, half)), countTrue(tests.slice(half)));
}

const counting = (test: (value: Expr) => Expr): Overload<unknown> => ({
  params: ['any'],
  variadic: true,
  build: (args) => countTrue(args.map(test)),
});

export const CONDITIONAL: readonly ScalarEntry[] = [
  {
    names: ['coalesce', 'ifnull'],
    description: 'The first argument that is not NULL. Those after it are not evaluated.',
    example: ['coalesce(NULL, 2, 3)', '2'],
    overloads: ofAlternatives('COALESCE', (values) => (values.length === 1 ? values[0] : coalesce(values))),
  },
  {
    names: ['if'],
    description: 'The second argument if the first is true, else the third. Only that one is evaluated.',
    example: ["if(1 > 2, 'yes', 'no')", 'no'],
    overloads: [
      {
        params: [BOOLEAN, 'unresolved', 'unresolved'],
        build([condition, ...branches]) {
          const [then, otherwise] = unify(branches, 'IF');
          return caseOf([[condition, then]], otherwise);
        },
      },
    ],
  },
  {
    names: ['nullif'],
    description: 'NULL if the arguments are equal, else the first.',
    example: ['nullif(5, 0)', '5'],
    overloads: [{ params: ['unresolved', 'unresolved'], build: ([a, b]) => nullIf(a, b) }],
  },
  {
    names: ['num_nulls'],
    description: 'How many of the arguments are NULL.',
    example: ["num_nulls(1, NULL, 'a')", '1'],
    overloads: [counting(isNull)],
  },
  {
    names: ['num_nonnulls'],
    description: 'How many of the arguments are not NULL.',
    example: ["num_nonnulls(1, NULL, 'a')", '2'],
    overloads: [counting((value) => not(isNull(value)))],
  },
  {
    names: ['greatest'],
    description: 'The largest argument that is not NULL.',
    example: ['greatest(1, NULL, 3)', '3'],
    overloads: ofAlternatives('GREATEST', greatest),
  },
  {
    names: ['least'],
    description: 'The smallest argument that is not NULL.',
    example: ["least('b', 'a')", 'a'],
    overloads: ofAlternatives('LEAST', least),
  },
];
