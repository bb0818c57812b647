import type { ColumnDefinition } from '../../ir/catalog.ts';
import { ref } from '../../ir/expressions/build.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import { columnsIn } from '../../ir/expressions/traverse.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import { storeColumns } from '../../ir/pipelines/stores.ts';
import type { Plan, Query } from '../../ir/plans/plan.ts';
import { mapInputs } from '../../ir/plans/rewrite.ts';
import { expressionsOf, nodesOf, visibleInputs } from '../../ir/plans/traverse.ts';
import { INTEGER, sameType } from '../../ir/types.ts';
import { Table } from '../../storage/internal/table.ts';
import type { ColumnFeed } from '../../storage/internal/transient/group-assembler.ts';
import { SymbolCodesView, type SymbolTables } from '../../storage/internal/transient/symbol-codes.ts';
import type { TransientBatch } from '../../storage/internal/transient/transient-load.ts';
import { rowCountOf } from '../../storage/internal/transient/transient-rows.ts';
import type { EncodedRows } from '../execution/compiled/waves.ts';

/** An optimised query, made to end in a sink that encodes, and the way from that sink's columns to a table's. */
export class EncodingQuery {
  readonly query: Query;
  /** For each column that is read as symbol codes, the column with the numbers of its tables. */
  readonly #symbols = new Map<Column, { readonly numbers: Column; readonly tables: SymbolTables }>();

  /** The columns at the positions `inspected` will be looked at on their way. */
  constructor(optimised: Query, inspected: readonly number[] = []) {
    const expressions = [...nodesOf(optimised.plan)].flatMap(expressionsOf);
    const read = columnsIn([...expressions, ...inspected.map((at) => ref(optimised.columns[at]))]);
    const plan = this.#readingCodes(optimised.plan, new Set(optimised.columns.filter((column) => !read.has(column))));
    const numbers = [...this.#symbols.values()].map(({ numbers }) => numbers);
    this.query = {
      name: optimised.name,
      plan,
      columns: [...optimised.columns, ...numbers],
      names: [...optimised.names, ...numbers.map(({ name }) => name)],
      encoding: { symbolCodes: [...this.#symbols.keys()] },
    };
  }

  /** For each column of the original query. */
  feeds({ result, outputs }: Program): ColumnFeed[] {
    const { plan, columns } = this.query;
    const positionOf = (at: number) => storeColumns(result.store).indexOf(outputs[at].column);
    const mayRepeat = [...nodesOf(plan)].some(({ kind }) => kind === 'join' || kind === 'series');
    return columns.slice(0, columns.length - this.#symbols.size).map((column, at) => {
      const coded = this.#symbols.get(column);
      const symbols = coded && { tables: coded.tables, numbers: positionOf(columns.indexOf(coded.numbers)), mayRepeat };
      return { position: positionOf(at), dictionary: outputs[at].dictionary, symbols };
    });
  }

  /** Has the scans that pass these columns straight to the result read their FSST text as codes. */
  #readingCodes(plan: Plan, copied: ReadonlySet<Column>): Plan {
    if (plan.kind !== 'scan') {
      const visible = visibleInputs(plan);
      return mapInputs(plan, (input) => (visible.includes(input) ? this.#readingCodes(input, copied) : input));
    }
    const { table } = plan;
    if (!(table instanceof Table)) return plan;
    const coded = plan.columns.filter(({ column, index }) => copied.has(column) && SymbolCodesView.suits(table, index));
    if (coded.length === 0) return plan;
    const view = new SymbolCodesView(
      table,
      coded.map(({ index }) => index),
    );
    const added = coded.map(({ column }, at) => {
      const index = table.columns.length + at;
      const numbers = { name: view.columns[index].name, type: INTEGER };
      this.#symbols.set(column, { numbers, tables: view.symbolTables[at] });
      return { column: numbers, index };
    });
    return { ...plan, table: view, columns: [...plan.columns, ...added] };
  }
}

/** Where every row of a full, stored group has come through, the columns that were only copied keep their segments. */
export function batchOf(
  { slices, origin }: EncodedRows,
  feeds: readonly ColumnFeed[],
  columns: readonly ColumnDefinition[],
): TransientBatch {
  if (!origin) return { slices };
  const { source, sink } = origin.pipeline;
  const table = source.table instanceof SymbolCodesView ? source.table.table : source.table;
  if (!(table instanceof Table) || sink.kind !== 'collect') return { slices };
  const group = table.groups[origin.group];
  if (!group.full || group.rows !== rowCountOf(slices)) return { slices };
  const untouched = columns.map(({ type, compression, notNull }, at) => {
    const value = sink.values[feeds[at].position];
    const scanned = source.columns.find(({ column }) => value.kind === 'column' && value.column === column);
    if (!scanned || feeds[at].dictionary !== (scanned.coded ? table.dictionary(scanned.index) : undefined))
      return undefined;
    const [own, segment] = [table.columns[scanned.index], group.segments[scanned.index]];
    const fits = sameType(own.type, type) && [undefined, own.compression].includes(compression);
    return fits && !(notNull && segment.nullCount > 0) ? segment : undefined;
  });
  return { slices, untouched };
}
