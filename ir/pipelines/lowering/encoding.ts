import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn, isVolatile } from '../../expressions/traverse.ts';
import { bare, printFormat } from '../../format.ts';
import type { Query } from '../../plans/plan.ts';
import { isPrepared } from '../../sources/row-group.ts';
import type { TableSource } from '../../sources/table-source.ts';
import { boundsOf, INTEGER } from '../../types.ts';
import { type OutputColumn, type Program, type Sink, yieldedBy } from '../program.ts';
import type { RowStore } from '../stores.ts';
import { isFitToCopy, type Transform, transientFormatOf } from '../transforms.ts';
import { asCoded } from './codes/dictionaries.ts';
import { Projection } from './projection.ts';
import { bindingOf, drain, type Lowering, type OpenPipeline, readStore, type Stream } from './stream.ts';

/** Ends a query in a sink that encodes its rows for a table. Codes stay codes there, and runs stay runs. */
export function lowerEncoding(lowering: Lowering, query: Query, stream: Stream): Pick<Program, 'result' | 'outputs'> {
  const projection = new Projection(lowering, stream);
  const outputs = query.columns.map((column, at): OutputColumn => {
    const [name, value] = [query.names[at], bindingOf(stream, column)];
    const coded = asCoded(value);
    if (!coded || !isFitToCopy(coded.dictionary))
      return { name, type: column.type, column: projection.columnFor(value, name) };
    return { name, type: column.type, column: projection.columnFor(coded.code, name), dictionary: coded.dictionary };
  });
  const { columns, values } = projection;
  const inRuns = lowering.techniques.runs ? stream.pipelines.map(columnsInRuns) : undefined;
  const transforms = columns.map((column, at): Transform => {
    const hasRuns = inRuns?.every((steady) => follows(values[at], steady)) ?? false;
    const isAmong = (list: readonly Column[] = []) => list.some((each) => bindingOf(stream, each) === values[at]);
    const isCode =
      isAmong(query.encoding?.dictionaryCodes) ||
      outputs.some((output) => output.column === column && output.dictionary);
    const keeps = isCode ? 'dict' : isAmong(query.encoding?.symbolCodes) ? 'fsst' : undefined;
    return {
      from: keeps ?? scannedFormat(stream.pipelines[0], values[at]),
      to: transientFormatOf(column, hasRuns),
      keeps,
    };
  });
  const store: RowStore = {
    kind: 'rows',
    name: lowering.name(query.name ?? 'segments'),
    format: 'bytes',
    columns,
    order: [],
    transforms,
  };
  const whole: Collecting = { kind: 'collect', store, values };
  const partitioning = query.encoding?.partitioning;
  const sink = partitioning
    ? partitioned(whole, partitioning.partitions, bindingOf(stream, partitioning.column))
    : whole;
  drain(lowering, stream, sink);
  return { result: readStore(sink.store), outputs };
}

type Collecting = Extract<Sink, { kind: 'collect' }>;

function partitioned({ kind, store, values }: Collecting, partitions: number, partition: Expr): Collecting {
  const column = { name: 'partition', type: INTEGER, domain: { nullable: false, range: boundsOf(INTEGER) } };
  const numbering: Transform = { from: undefined, to: { kind: 'offsets', bytes: 4, base: 0 }, keeps: undefined };
  const [columns, transforms] = [[...store.columns, column], store.transforms?.concat(numbering)];
  return { kind, store: { ...store, columns, transforms, partitions }, values: [...values, partition] };
}

const follows = (expr: Expr, steady: ReadonlySet<Column>): boolean =>
  !isVolatile(expr) && [...columnsIn([expr])].every((column) => steady.has(column));

/** Shorter runs are quicker to write row by row, and the encoder finds them again. */
const MIN_RUN_ROWS = 16;

function hasLongRuns(table: TableSource, column: number): boolean {
  const { hasRuns, distinct } = table.estimates(column);
  return hasRuns && table.rowCount >= MIN_RUN_ROWS * distinct;
}

/** The columns of a pipeline that are expected to change only where a scanned column with runs does. */
function columnsInRuns({ source, operators }: OpenPipeline): Set<Column> {
  const scanned = source.kind === 'scan' ? source.columns.filter(({ index }) => hasLongRuns(source.table, index)) : [];
  const steady = new Set(scanned.map(({ column }) => column));
  for (const operator of operators) {
    if (operator.kind === 'compute') {
      for (const { column, expr } of operator.definitions) if (follows(expr, steady)) steady.add(column);
    } else if (operator.kind === 'probe' && operator.keys.every((key) => follows(key, steady))) {
      if (operator.keys.length > 0) for (const column of yieldedBy(operator)) steady.add(column);
    }
  }
  return steady;
}

function scannedFormat({ source }: OpenPipeline, value: Expr): Transform['from'] {
  if (source.kind !== 'scan' || value.kind !== 'column') return undefined;
  const scanned = source.columns.filter(({ column }) => column === value.column);
  const [first] = scanned.length > 0 ? source.table.rowGroups(scanned) : [];
  return first && isPrepared(first) ? printFormat(bare(first.segments[0].encoded.kind)) : undefined;
}
