import type { Column, Expr } from '../../expressions/expression.ts';
import type { Plan, Relation, Series, Unnested } from '../../plans/plan.ts';
import { callColumns, callExpressions, definedColumns, expressionsOf, nodesOf } from '../../plans/traverse.ts';
import { columnsOf } from '../filters/predicates.ts';
import { isLookup } from '../joins/elimination.ts';

/** What the result of a query depends on. */
interface Liveness {
  readonly columns: ReadonlySet<Column>;
  /** For each shared source, the positions that any reader needs. */
  readonly positions: ReadonlyMap<Relation, ReadonlySet<number>>;
}

/** Whether a list is the one that stays if no element of its family is needed. */
export const leadsFamily = (list: Unnested, { lists = [] }: Series): boolean =>
  !list.family || lists.find(({ family }) => family === list.family) === list;

/** Follows columns back from the result, and from every expression that decides which rows there are. */
export function livenessOf(root: Relation): Liveness {
  const columns = new Set<Column>(root.columns);
  const positions = new Map<Relation, Set<number>>();
  // For each column that a node computes, how to mark what it is computed from.
  const onceLive = new Map<Column, () => void>();
  const use = (exprs: readonly Expr[]): void => {
    for (const expr of exprs) for (const column of columnsOf(expr)) columns.add(column);
  };

  const visit = (plan: Plan): void => {
    switch (plan.kind) {
      case 'compute':
        for (const { column, expr } of plan.definitions) onceLive.set(column, () => use([expr]));
        break;
      case 'aggregate':
        use(plan.keys.map(({ expr }) => expr));
        for (const { columns: state, args } of plan.aggregations) {
          for (const column of state) onceLive.set(column, () => use(args));
        }
        break;
      case 'window': {
        const ordering = [...plan.partitionBy, ...plan.orderBy.map(({ expr }) => expr)];
        for (const column of Object.values(plan.positions)) onceLive.set(column, () => use(ordering));
        for (const call of plan.calls) {
          let isLive = false;
          const mark = () => {
            if (!isLive) use([...ordering, ...callExpressions(call)]);
            isLive = true;
          };
          for (const column of callColumns(call)) onceLive.set(column, mark);
        }
        break;
      }
      case 'series':
        use([plan.count]);
        for (const list of plan.lists ?? []) {
          if (leadsFamily(list, plan)) use([list.expr]);
          else onceLive.set(list.column, () => use([list.expr]));
        }
        break;
      case 'union':
        for (const [i, column] of plan.columns.entries()) {
          onceLive.set(column, () => {
            for (const input of plan.inputs) columns.add(input.columns[i]);
          });
        }
        break;
      case 'shared': {
        const needed = positions.get(plan.source) ?? new Set();
        positions.set(plan.source, needed);
        for (const [i, column] of plan.columns.entries()) {
          onceLive.set(column, () => {
            needed.add(i);
            columns.add(plan.source.columns[i]);
          });
        }
        break;
      }
      case 'recursion':
        for (const column of [...plan.initial.columns, ...plan.step.columns]) columns.add(column);
        break;
      default:
        if (plan.kind === 'join' && plan.mark) onceLive.set(plan.mark, () => use([plan.condition]));
        else if (plan.kind === 'join' && isLookup(plan)) {
          for (const column of definedColumns(plan.right)) onceLive.set(column, () => use([plan.condition]));
        } else use(expressionsOf(plan));
    }
  };

  nodesOf(root.plan).forEach(visit);
  // Iterating a set also visits what is added meanwhile.
  for (const column of columns) onceLive.get(column)?.();
  return { columns, positions };
}
