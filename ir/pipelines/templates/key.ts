import type { Column, Domain, Expr } from '../../expressions/expression.ts';
import { identityOf } from '../../fingerprint.ts';
import type { Span } from '../../plans/window.ts';
import type { Scalar } from '../../scalar.ts';
import { typeName } from '../../types.ts';
import type { Operator, Sink } from '../program.ts';
import type { Store, StoredAggregate } from '../stores.ts';
import type { FilterTemplate, PipelineTemplate, SourceTemplate, Template } from './template.ts';

/** What identifies the code for a pipeline. It is equal for templates that differ only in names. */
export function pipelineKey({ stores, source, operators, sink, hasLongRows, ...rest }: PipelineTemplate): string {
  const key = new KeyWriter(stores);
  const parts = [key.stores(), key.source(source), ...operators.map((each) => key.operator(each)), key.sink(sink)];
  return all(rest, ...parts, hasLongRows);
}

/** What identifies the code that maintains a store. */
export const storeKey = ({ stores }: Template): string => new KeyWriter(stores).stores();

type Spelled = string | number | boolean | undefined;

/**
 * Spells a node. A field that the key left out would let a pipeline run another's code, so `rest` is what remains of
 * the node once its fields are taken, and the type checker names any that is still there.
 */
const all = (_rest: Record<string, never>, ...fields: Spelled[]): string => `(${fields.join(' ')})`;

const list = <T>(items: readonly T[] | undefined, spell: (item: T) => Spelled): string =>
  items ? `[${items.map((item) => spell(item)).join(' ')}]` : '';

const spellDomain = ({ nullable, range }: Domain): string => `${nullable ? '?' : ''}${range.min}..${range.max}`;

function spellScalar(value: Scalar): string {
  if (typeof value === 'string') return `${value.length}'${value}`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Columns and expressions are told apart by identity, so each is spelled once, and from then on by its number. */
class KeyWriter {
  readonly #stores: readonly Store[];
  readonly #numbers = new Map<Column | Expr, number>();

  constructor(stores: readonly Store[]) {
    this.#stores = stores;
  }

  stores(): string {
    return list(this.#stores, (store) => this.#store(store));
  }

  source(source: SourceTemplate): string {
    switch (source.kind) {
      case 'scan': {
        const { kind, columns, rowId, rowCount, filters, isLarge, techniques, ...rest } = source;
        const { codes, runs, ...others } = techniques;
        // Where a column stands in its table is for the runtime to know.
        const scanned = list(columns, ({ column, index: _, coded, listed, decoding, ...more }) =>
          all(more, this.#column(column), coded, !listed, decoding),
        );
        const tests = list(filters, (filter) => this.#filter(filter));
        return all(rest, kind, scanned, this.#column(rowId), rowCount.number, tests, isLarge, all(others, codes, runs));
      }
      case 'store': {
        const { kind, store, ...rest } = source;
        return all(rest, kind, this.#slotOf(store));
      }
      case 'numbers': {
        const { kind, column, ...rest } = source;
        return all(rest, kind, this.#column(column));
      }
      case 'values': {
        const { kind, columns, rows, ...rest } = source;
        return all(rest, kind, this.#columns(columns), rows.number);
      }
    }
  }

  operator(operator: Operator): string {
    const [column, expr] = [this.#column, this.#expr];
    switch (operator.kind) {
      case 'filter': {
        const { kind, condition, ...rest } = operator;
        return all(rest, kind, expr(condition));
      }
      case 'compute': {
        const { kind, definitions, ...rest } = operator;
        return all(rest, kind, ...definitions.flatMap((each) => [column(each.column), expr(each.expr)]));
      }
      case 'series': {
        const { kind, count, column: index, lists = [], ...rest } = operator;
        return all(
          rest,
          kind,
          expr(count),
          column(index),
          list(lists, (each) => all({}, expr(each.expr), column(each.column))),
        );
      }
      case 'probe': {
        const whole = { padded: undefined, mark: undefined, ...operator };
        const { kind, store, keys, residual, findsOne, keysPresent, keysSorted, mode, padded, mark, ...rest } = whole;
        const lookup = [this.#slotOf(store), list(keys, expr), residual && expr(residual), keysPresent, keysSorted];
        return all(rest, kind, ...lookup, findsOne, mode, this.#columns(padded), column(mark));
      }
      case 'asof': {
        const { kind, store, keys, takesEqual, padded, mark, ...rest } = operator;
        return all(rest, kind, this.#slotOf(store), list(keys, expr), takesEqual, this.#columns(padded), column(mark));
      }
      case 'fetch': {
        const { kind, column: result, value, at, ...rest } = operator;
        return all(rest, kind, column(result), column(value), expr(at));
      }
      case 'seek': {
        const { kind, column: result, value, target, past, descending, nullsFirst, ...rest } = operator;
        return all(rest, kind, column(result), column(value), expr(target), past, descending, nullsFirst);
      }
      case 'frame': {
        const { kind, spans, aggregates, ...rest } = operator;
        const states = list(aggregates, ({ args, ...stored }) => this.#aggregate(stored) + this.#columns(args));
        return all(rest, kind, this.#spans(spans), states);
      }
      case 'search': {
        const { kind, column: result, spans, place, finds, target, ...rest } = operator;
        return all(rest, kind, column(result), this.#spans(spans), column(place), finds, expr(target));
      }
      case 'tally': {
        const { kind, spans, place, aggregates, ...rest } = operator;
        const states = list(aggregates, ({ args, ...stored }) => this.#aggregate(stored) + list(args, expr));
        return all(rest, kind, this.#spans(spans), column(place), states);
      }
    }
  }

  #spans(spans: readonly Span[]): string {
    return list(spans, ({ start, end, ...more }) => all(more, this.#expr(start), this.#expr(end)));
  }

  sink(sink: Sink): string {
    const exprs = (each: readonly Expr[]) => list(each, this.#expr);
    switch (sink.kind) {
      case 'collect': {
        const { kind, store, values, ...rest } = sink;
        return all(rest, kind, this.#slotOf(store), exprs(values));
      }
      case 'build': {
        const { kind, store, keys, payload, ...rest } = sink;
        return all(rest, kind, this.#slotOf(store), exprs(keys), exprs(payload));
      }
      case 'group': {
        const { kind, store, keys, args, ...rest } = sink;
        return all(rest, kind, this.#slotOf(store), exprs(keys), list(args, exprs));
      }
      case 'discard': {
        const { kind, ...rest } = sink;
        return all(rest, kind);
      }
    }
  }

  #filter(filter: FilterTemplate): string {
    switch (filter.kind) {
      case 'range': {
        const { kind, column, bounds, ...rest } = filter;
        return all(rest, kind, this.#column(column), bounds.number);
      }
      case 'keys': {
        const { kind, keys, store, ...rest } = filter;
        return all(rest, kind, list(keys, this.#expr), this.#slotOf(store));
      }
      case 'condition': {
        const { kind, condition, ...rest } = filter;
        return all(rest, kind, this.#expr(condition));
      }
    }
  }

  #store({ name: _, format, isLarge, borrowed, ...store }: Store): string {
    const common = [format, isLarge, this.#columns(borrowed)];
    switch (store.kind) {
      case 'rows': {
        const { kind, columns, order, limit, window, partitionLimit, transforms, partitions, ...rest } = store;
        const keys = list(order, ({ column, descending, nullsFirst, ...more }) =>
          all(more, this.#column(column), descending, nullsFirst),
        );
        const positions = window && `${window.partitionKeys}${this.#columns(Object.values(window.positions))}`;
        const formats = transforms && list(transforms, ({ to }) => Object.values(to).join(':')) + Boolean(partitions);
        const top = partitionLimit && Object.values(partitionLimit).join();
        // Code reads the limit from the store in its slot.
        return all(rest, kind, ...common, this.#columns(columns), keys, limit !== undefined, positions, top, formats);
      }
      case 'join': {
        const { kind, layout, keys, nullsMatch, payload, keySet, matched, ...rest } = store;
        const columns = [this.#columns(keys), this.#columns(payload), this.#column(matched)];
        return all(rest, kind, ...common, layout, ...columns, list(nullsMatch, Number), keySet);
      }
      case 'groups': {
        const { kind, layout, keys, aggregates, rowCount, expectedGroups: _, ...rest } = store;
        const states = list(aggregates, (each) => this.#aggregate(each));
        return all(rest, kind, ...common, layout, this.#columns(keys), states, this.#column(rowCount));
      }
    }
  }

  #aggregate({ accumulator, columns, operandTypes, mayOverflow, ...rest }: StoredAggregate): string {
    return all(rest, identityOf(accumulator), this.#columns(columns), list(operandTypes, typeName), mayOverflow);
  }

  #slotOf(store: Store): number {
    return this.#stores.indexOf(store);
  }

  #columns(columns: readonly Column[] | undefined): string {
    return list(columns, this.#column);
  }

  readonly #column = (column: Column | undefined): string => {
    if (!column) return '';
    const { name: _, type, domain, ...rest } = column;
    return this.#known(column) ?? all(rest, typeName(type), domain && spellDomain(domain));
  };

  readonly #expr = (expr: Expr): string =>
    this.#known(expr) ?? `(${expr.kind} ${typeName(expr.type)} ${this.#details(expr)}${list(expr.args, this.#expr)})`;

  #details(expr: Expr): Spelled {
    switch (expr.kind) {
      case 'column':
        return this.#column(expr.column);
      case 'literal':
        return spellScalar(expr.value);
      case 'parameter':
        return expr.slot.number;
      case 'call':
        return identityOf(expr.operation);
      case 'compare':
        return expr.operator;
      case 'in':
        return list(expr.values, spellScalar);
      case 'lookup':
        return identityOf(expr.table);
      case 'element':
        return `${expr.slot.number} ${expr.first} ${spellDomain(expr.domain)}`;
      case 'and':
      case 'or':
      case 'not':
      case 'isNull':
      case 'coalesce':
      case 'case':
        return '';
    }
  }

  /** The number of what has been spelled before. Anything else gets the next. */
  #known(part: Column | Expr): string | undefined {
    const number = this.#numbers.get(part);
    if (number === undefined) this.#numbers.set(part, this.#numbers.size);
    return number === undefined ? undefined : `#${number}`;
  }
}
