import type { Column } from '../../../ir/expressions/expression.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { estimateRows } from '../../../ir/optimiser/estimates/cardinality.ts';
import type { Program } from '../../../ir/pipelines/program.ts';
import { storeColumns } from '../../../ir/pipelines/stores.ts';
import type { Plan, Query, Scan } from '../../../ir/plans/plan.ts';
import { mapInputs, replaceNode } from '../../../ir/plans/rewrite.ts';
import { expressionsOf, nodesOf, streamedInputs, visibleInputs } from '../../../ir/plans/traverse.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import { BIGINT } from '../../../ir/types.ts';
import { Table } from '../../../storage/internal/table.ts';
import { type CopiedForm, CopyingView, copiedFormOf } from '../../../storage/internal/transient/copying-view.ts';
import type { ColumnFeed } from '../../../storage/internal/transient/group-assembler.ts';
import { MIN_LIVE_SHARE } from './segment-reuse.ts';

interface EncodingOptions {
  /** The query's last column is not written. It tells to which of this many partitions a row goes. */
  readonly partitions?: number;
  /** The tables whose rows may stay in a reused segment as deleted ones. Those of a file that was filtered must not. */
  readonly lenders?: readonly TableSource[];
}

/** The scan that drives the last pipeline, if it yields most of the result and may well lose few of its rows. */
function lendingScan(
  plan: Plan,
  columns: readonly Column[],
  lenders: readonly TableSource[],
  rows: number,
): Scan | undefined {
  if (plan.kind !== 'scan') return streamedInputs(plan).map((input) => lendingScan(input, columns, lenders, rows))[0];
  const { table } = plan;
  if (!lenders.includes(table) || table.rowCount < GROUP_ROWS || rows < (MIN_LIVE_SHARE / 2) * table.rowCount)
    return undefined;
  const copied = plan.columns.filter(({ column }) => columns.includes(column));
  // A query on nothing but runs is quicker without an id for each row.
  const isMostlyCopied = 2 * copied.length >= columns.length - 1;
  return isMostlyCopied && copied.some(({ index }) => !table.estimates(index).hasRuns) ? plan : undefined;
}

/** An optimised query, made to end in a sink that encodes, and the way from that sink's columns to a table's. */
export class EncodingQuery {
  readonly query: Query;
  readonly #columns: readonly Column[];
  readonly #rowId: Column | undefined;
  /** For each column that is copied in a form of its own, that form and the integer column that serves it. */
  readonly #copies = new Map<Column, { readonly form: CopiedForm; readonly integers: Column }>();

  constructor(
    { name, plan: original, columns: all, names }: Query,
    { partitions, lenders = [] }: EncodingOptions = {},
  ) {
    const partitioning = partitions === undefined ? undefined : { partitions, column: all[all.length - 1] };
    const columns = partitioning ? all.slice(0, -1) : all;
    const read = columnsIn([...nodesOf(original)].flatMap(expressionsOf));
    const rows = estimateRows(original);
    const lender = lendingScan(original, columns, lenders, rows);
    this.#rowId = lender && (lender.rowId ?? { name: 'row_id', type: BIGINT });
    const numbered = lender ? replaceNode(original, lender, { ...lender, rowId: this.#rowId }) : original;
    const plan = this.#copying(numbered, new Set(columns.filter((column) => !read.has(column))), rows);
    const copies = (kind: CopiedForm['kind']) => [...this.#copies].filter(([, { form }]) => form.kind === kind);
    const codes = new Map(copies('codes').map(([column, { integers }]) => [column, integers]));
    const numbers = [...copies('symbols').map(([, { integers }]) => integers), ...(this.#rowId ? [this.#rowId] : [])];
    this.#columns = columns;
    this.query = {
      name,
      plan,
      columns: [...columns.map((column) => codes.get(column) ?? column), ...numbers],
      names: [...names.slice(0, columns.length), ...numbers.map((column) => column.name)],
      encoding: {
        dictionaryCodes: [...codes.values()],
        symbolCodes: copies('symbols').map(([column]) => column),
        partitioning,
      },
    };
  }

  /** The position of the sink's column with the ids of the scanned rows, if it has one. */
  rowIds({ result, outputs }: Program): number | undefined {
    return this.#rowId && storeColumns(result.store).indexOf(outputs[outputs.length - 1].column);
  }

  /** For each column of the original query. */
  feeds({ result, outputs }: Program): ColumnFeed[] {
    const positionOf = (at: number) => storeColumns(result.store).indexOf(outputs[at].column);
    const mayRepeat = [...nodesOf(this.query.plan)].some(({ kind }) => kind === 'join' || kind === 'series');
    return this.#columns.map((column, at): ColumnFeed => {
      const [position, copy] = [positionOf(at), this.#copies.get(column)];
      if (!copy) return { position, dictionary: outputs[at].dictionary };
      const { form, integers } = copy;
      if (form.kind === 'codes') return { position, dictionary: form.coded.table };
      return {
        position,
        symbols: { tables: form.tables, numbers: positionOf(this.query.columns.indexOf(integers)), mayRepeat },
      };
    });
  }

  /** Has the scans that pass these columns straight to the result read them in the form that is best to copy. */
  #copying(plan: Plan, copied: ReadonlySet<Column>, rows: number): Plan {
    if (plan.kind !== 'scan') {
      const visible = visibleInputs(plan);
      return mapInputs(plan, (input) => (visible.includes(input) ? this.#copying(input, copied, rows) : input));
    }
    const { table } = plan;
    if (!(table instanceof Table)) return plan;
    const found = plan.columns.flatMap(({ column, index }) => {
      const form = copied.has(column) && copiedFormOf(table, index, rows);
      return form ? [{ column, form }] : [];
    });
    if (found.length === 0) return plan;
    const view = new CopyingView(
      table,
      found.map(({ form }) => form),
    );
    const added = found.map(({ column, form }, at) => {
      const index = table.columns.length + at;
      const integers = { ...view.columns[index] };
      this.#copies.set(column, { form, integers });
      return { column: integers, index };
    });
    const kept = plan.columns.filter(({ column }) => this.#copies.get(column)?.form.kind !== 'codes');
    return { ...plan, table: view, columns: [...kept, ...added] };
  }
}
