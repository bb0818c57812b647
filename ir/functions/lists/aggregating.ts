import { invalidArgument, SinterError } from '../../errors.ts';
import type { Expr } from '../../expressions/expression.ts';
import { excerpt } from '../../types/invalid.ts';
import { VARCHAR } from '../../types.ts';
import type { ScalarContext, ScalarEntry } from '../definition.ts';
import { constantOf } from '../typing/constants.ts';
import { accumulated } from './accumulating.ts';
import { BY_POSITION, quantile } from './distributions.ts';

function aggregated(name: string, list: Expr, others: readonly Expr[], context: ScalarContext): Expr {
  const special = others.length === 0 && BY_POSITION.get(name);
  if (special) return special(context.repeatable(list), context);
  if (/^quantile(_disc|_cont)?$/.test(name) && others.length === 1)
    return quantile(list, others[0], name === 'quantile_cont', context);
  const entry = context.builtIn(name);
  if (entry?.kind === 'aggregate') return accumulated(entry, list, others);
  throw entry?.kind === 'ordered'
    ? new SinterError('UNSUPPORTED', `${name} over the elements of a list is not supported; use unnest`)
    : new SinterError('UNDEFINED_FUNCTION', `there is no aggregate ${excerpt(name)}`);
}

export const LIST_AGGREGATION: readonly ScalarEntry[] = [
  {
    names: ['list_aggregate', 'list_aggr', 'array_aggregate', 'array_aggr', 'aggregate'],
    description: 'The aggregate of that name over the elements. Any further arguments go to it.',
    example: ["list_aggregate([4, 5], 'string_agg', '-')", '4-5'],
    overloads: [
      {
        params: ['list', VARCHAR, 'unresolved'],
        required: 2,
        variadic: true,
        build([list, named, ...others], context) {
          const name = constantOf(named)?.value;
          if (typeof name !== 'string')
            throw invalidArgument("list_aggregate needs the aggregate's name as a constant");
          return aggregated(name.toLowerCase(), list, others, context);
        },
      },
    ],
  },
  {
    names:
      `sum avg min max count first last any_value product median mad mode entropy histogram string_agg bool_and bool_or
      bit_and bit_or bit_xor var_samp var_pop stddev_samp stddev_pop sem skewness kurtosis kurtosis_pop`
        .split(/\s+/)
        .map((name) => `list_${name}`),
    description: 'The aggregate that follows `list_` in the name, over the elements.',
    example: ['list_sum([4, NULL, 5])', '9'],
    overloads: [
      {
        params: ['list'],
        build: ([list], context) => aggregated(context.name.slice('list_'.length), list, [], context),
      },
    ],
  },
];
