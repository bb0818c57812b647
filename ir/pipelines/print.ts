import { ref } from '../expressions/build.ts';
import { columnDomain } from '../expressions/domain.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { ColumnNames, printExpr, printName, printScalar, SHOWN_VALUES } from '../expressions/print.ts';
import { printOrdering } from '../plans/ordering.ts';
import type { Span } from '../plans/window.ts';
import { splitName } from '../qualified-names.ts';
import { contains } from '../range.ts';
import { exactScalar } from '../scalar.ts';
import { boundsOf } from '../types.ts';
import {
  type Decoding,
  type Operator,
  type Pipeline,
  type PipelineSource,
  type Probe,
  type Program,
  type ProgramStep,
  pipelinesOf,
  type ScanFilter,
  type ScanSource,
  type Sink,
  yieldedBy,
} from './program.ts';
import { packedBits } from './store-format.ts';
import type { RowStore, Store, StoredAggregate } from './stores.ts';
import { printTarget } from './transforms.ts';

/** Supplies a remark, such as a row count, for a line of a printed program. */
export type Annotator = (part: Pipeline | PipelineSource | Operator) => string | undefined;

/** Prints each pipeline from its source down to its sink. */
export function printProgram(program: Program, annotate: Annotator = () => undefined): string {
  const printer = new ProgramPrinter(pipelinesOf(program.steps), annotate);
  const lines = program.steps.flatMap((step) => printer.step(step));
  const outputs = program.outputs.map(({ column, dictionary }) =>
    dictionary ? `dictionary<${dictionary.values.length}>[${printer.name(column)}]` : printer.name(column),
  );
  return [...lines, `result ${outputs.join(', ')} from ${printer.source(program.result)[0].replace('read ', '')}`].join(
    '\n',
  );
}

const indent = (line: string): string => `  ${line}`;

/** The values behind a range or a list of dictionary codes. */
function meaningOfCodes(filter: ScanFilter, { table, columns }: ScanSource): string {
  const test = filter.kind === 'condition' ? filter.condition : undefined;
  const list = test?.kind === 'not' ? test.args[0] : test;
  const operand = filter.kind === 'range' ? ref(filter.column) : list?.args[0];
  if (operand?.kind !== 'column') return '';
  const read = columns.find(({ column, coded, listed }) => column === operand.column && coded && !listed);
  const values = read && table.dictionary(read.index)?.values;
  if (!values) return '';
  const show = (code: number) => printScalar(table.columns[read.index].type, values[code]);
  if (list?.kind === 'in') {
    const shown = list.values.slice(0, SHOWN_VALUES).map((code) => show(Number(code)));
    return `, the codes of ${shown.join(', ')}${list.values.length > SHOWN_VALUES ? ', …' : ''}`;
  }
  if (filter.kind !== 'range' || filter.running) return '';
  const [first, last] = [
    Math.max(0, Number(filter.bounds.min)),
    Math.min(values.length - 1, Number(filter.bounds.max)),
  ];
  if (first > last || (first === 0 && last === values.length - 1 && filter.bounds.min < filter.bounds.max)) return '';
  return first === last ? `, the code of ${show(first)}` : `, the codes of ${show(first)} to ${show(last)}`;
}

class ProgramPrinter {
  private readonly names = new ColumnNames();
  private readonly pipelines: readonly Pipeline[];
  private readonly annotate: Annotator;

  constructor(pipelines: readonly Pipeline[], annotate: Annotator) {
    this.pipelines = pipelines;
    this.annotate = annotate;
  }

  readonly name = (column: Column): string => this.names.of(column);
  private readonly expr = (expr: Expr): string => printExpr(expr, this.names);
  private readonly list = (exprs: readonly Expr[]): string => exprs.map(this.expr).join(', ');

  /** A stored column takes over the name of the column that it copies. */
  private assignments(columns: readonly Column[], values: readonly Expr[]): string {
    const assign = (column: Column, value: Expr): string => {
      if (value.kind === 'column' && this.names.alias(column, value.column)) return this.name(column);
      return `${this.name(column)} = ${this.expr(value)}`;
    };
    return columns.map((column, at) => assign(column, values[at])).join(', ');
  }

  private noted(part: Pipeline | PipelineSource | Operator, [first, ...rest]: string[]): string[] {
    const note = this.annotate(part);
    return [note ? `${first}  -- ${note}` : first, ...rest];
  }

  step(step: ProgramStep): string[] {
    if (step.kind === 'finish') return step.store.kind === 'rows' ? this.sort(step.store) : [];
    if (step.kind === 'repeat') {
      return [
        `repeat while ${printName(step.store.name)} grows`,
        ...step.steps.flatMap((each) => this.step(each)).map(indent),
      ];
    }
    const body = [
      ...this.noted(step.source, this.source(step.source)),
      ...step.operators.flatMap((operator) => this.noted(operator, [this.operator(operator)])),
      this.sink(step.sink),
      ...this.transforms(step.sink).map(indent),
    ];
    return this.noted(step, [`pipeline ${this.pipelines.indexOf(step) + 1}`, ...body.map(indent)]);
  }

  private sort({ name, order, limit, window, partitionLimit }: RowStore): string[] {
    if (order.length === 0) return [];
    const keys = order.map((key) => this.name(key.column) + printOrdering(key)).join(', ');
    const top = limit === undefined ? '' : `, keeping ${limit}`;
    const partitions = window?.partitionKeys ? `, partitioned by the first ${window.partitionKeys}` : '';
    const topOfEach = partitionLimit ? `, wanting ${partitionLimit.rows} of each partition` : '';
    return [`sort ${printName(name)} by ${keys}${top}${partitions}${topOfEach}`];
  }

  source(source: PipelineSource): string[] {
    if (source.kind === 'scan') return this.scan(source);
    if (source.kind === 'numbers') return [`numbers ${this.name(source.column)} below ${source.count}`];
    if (source.kind === 'values') return [`values (${this.list(source.columns.map(ref))}) × ${source.rows.length}`];
    return [
      `read ${source.recent ? 'recent ' : ''}${printName(source.store.name)}${source.skip ? ` after ${source.skip}` : ''}`,
    ];
  }

  private scan(scan: ScanSource): string[] {
    const { table, columns, filters } = scan;
    const read = columns
      .map(({ column, coded, listed }) => this.name(column) + (listed ? ' as entries' : coded ? ' as codes' : ''))
      .join(', ');
    const decoded = (when: Decoding, words: string) => {
      const names = columns.filter(({ decoding }) => decoding === when).map(({ column }) => this.name(column));
      return names.length > 0 ? [`decode ${names.join(', ')} ${words}`] : [];
    };
    const steps = [
      ...decoded('early', 'early'),
      ...filters.map((filter) => this.scanFilter(filter) + meaningOfCodes(filter, scan)),
      ...decoded('operators', 'for the operators'),
    ];
    return [`scan ${splitName(table.name).map(printName).join('.')} (${read})`, ...steps.map(indent)];
  }

  private scanFilter(filter: ScanFilter): string {
    if (filter.kind === 'condition') return `keep ${this.expr(filter.condition)}`;
    if (filter.kind === 'keys') {
      return `keep ${this.list(filter.keys)} in ${printName(filter.store.name)} [${filter.store.keySet}]`;
    }
    const { column, bounds, running } = filter;
    if (running) {
      const fixed = contains(bounds, columnDomain(column).range)
        ? ''
        : `${this.scanFilter({ ...filter, running: undefined })}, `;
      return `${fixed}keep ${this.name(column)} ${running === 'max' ? '<=' : '>='} the last of the top rows`;
    }
    const { min, max } = boundsOf(column.type);
    if (bounds.min > max || bounds.max < min) return 'keep nothing';
    const show = (bound: bigint) => printScalar(column.type, exactScalar(column.type, bound));
    if (contains(bounds, { min, max })) return `keep ${this.name(column)} IS NOT NULL`;
    if (bounds.min === bounds.max) return `keep ${this.name(column)} = ${show(bounds.min)}`;
    const low = bounds.min > min ? `${show(bounds.min)} <= ` : '';
    return `keep ${low}${this.name(column)}${bounds.max < max ? ` <= ${show(bounds.max)}` : ''}`;
  }

  private operator(operator: Operator): string {
    switch (operator.kind) {
      case 'filter':
        return `filter ${this.expr(operator.condition)}`;
      case 'compute':
        return `compute ${operator.definitions.map(({ column, expr }) => `${this.name(column)} = ${this.expr(expr)}`).join(', ')}`;
      case 'series':
        if (operator.lists)
          return `unnest ${operator.lists.map(({ column, expr }) => `${this.name(column)} in ${this.expr(expr)}`).join(', ')}`;
        return `series ${this.name(operator.column)} below ${this.expr(operator.count)}`;
      case 'probe':
        return this.probe(operator);
      case 'asof': {
        const { store, keys, takesEqual, padded, mark } = operator;
        const yielded = this.list([...padded, mark].map(ref));
        return `probe ${store.name} [asof] ${takesEqual ? 'up to' : 'before'} ${this.list(keys)} -> ${yielded}`;
      }
      case 'fetch':
        return `fetch ${this.name(operator.column)} = ${this.name(operator.value)} at ${this.expr(operator.at)}`;
      case 'seek': {
        const { column, value, past, target } = operator;
        return `seek ${this.name(column)} = ${this.name(value)}${printOrdering(operator)} ${past ? 'past' : 'at'} ${this.expr(target)}`;
      }
      case 'frame': {
        const aggregates = operator.aggregates.map((each) => this.aggregate(each, each.args.map(ref)));
        return `frame ${this.spans(operator.spans)}: ${aggregates.join(', ')}`;
      }
      case 'search': {
        const { column, place, spans, finds, target } = operator;
        return `search ${this.spans(spans)} by ${this.name(place)}: ${this.name(column)} = ${finds} at ${this.expr(target)}`;
      }
      case 'tally': {
        const aggregates = operator.aggregates.map((each) => this.aggregate(each, each.args));
        return `tally ${this.spans(operator.spans)} by ${this.name(operator.place)}: ${aggregates.join(', ')}`;
      }
    }
  }

  private spans(spans: readonly Span[]): string {
    return spans.map(({ start, end }) => `from ${this.expr(start)} to ${this.expr(end)}`).join(' and ');
  }

  private probe(probe: Probe): string {
    const { store, keys, residual } = probe;
    const yielded = yieldedBy(probe);
    const on = keys.length > 0 ? ` on ${this.list(keys)}` : '';
    const where = residual ? ` where ${this.expr(residual)}` : '';
    const gives = yielded.length > 0 ? ` -> ${this.list(yielded.map(ref))}` : '';
    return `probe ${printName(store.name)} [${probe.mode}]${on}${where}${gives}`;
  }

  private aggregate({ accumulator, columns }: StoredAggregate, args: readonly Expr[]): string {
    const state = this.list(columns.map(ref));
    return `${columns.length === 1 ? state : `(${state})`} = ${accumulator.name}(${this.list(args)})`;
  }

  private sink(sink: Sink): string {
    return sink.kind === 'discard'
      ? 'discard'
      : this.filling(sink) + this.format(sink.store) + this.borrowed(sink.store);
  }

  private transforms(sink: Sink): string[] {
    if (sink.kind !== 'collect') return [];
    const { columns, transforms = [] } = sink.store;
    return transforms.map(
      (each, at) => `transform ${each.from ?? 'value'} → ${printTarget(each)}: ${this.name(columns[at])}`,
    );
  }

  private borrowed({ borrowed = [] }: Store): string {
    return borrowed.length > 0 ? ` (${borrowed.map(this.name).join(', ')} by reference)` : '';
  }

  /** The usual format goes without saying. */
  private format(store: Store): string {
    if (store.format !== 'bits') return store.format === 'plain' ? ' (plain)' : '';
    const columns = store.kind === 'rows' ? store.columns : store.kind === 'join' ? store.payload : store.keys;
    const widths = columns.flatMap((column) =>
      packedBits(column) === undefined ? [] : [`${this.name(column)}:${packedBits(column)}`],
    );
    return ` (${['packed', ...widths].join(' ')})`;
  }

  private filling(sink: Exclude<Sink, { kind: 'discard' }>): string {
    const name = printName(sink.store.name);
    if (sink.kind === 'collect')
      return `${sink.store.transforms ? 'encode' : 'collect'} ${name}: ${this.assignments(sink.store.columns, sink.values)}`;
    const keys = sink.keys.length > 0 ? ` by ${this.assignments(sink.store.keys, sink.keys)}` : '';
    const rest =
      sink.kind === 'build'
        ? this.assignments(sink.store.payload, sink.payload)
        : sink.store.aggregates.map((each, at) => this.aggregate(each, sink.args[at])).join(', ');
    return `${sink.kind} ${name} [${sink.store.layout}]${keys}${rest ? `: ${rest}` : ''}`;
  }
}
