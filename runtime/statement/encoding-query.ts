import type { ColumnDefinition } from '../../ir/catalog.ts';
import { ref } from '../../ir/expressions/build.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import { columnsIn } from '../../ir/expressions/traverse.ts';
import { estimateRows } from '../../ir/optimiser/cardinality.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import { storeColumns } from '../../ir/pipelines/stores.ts';
import type { Plan, Query } from '../../ir/plans/plan.ts';
import { mapInputs } from '../../ir/plans/rewrite.ts';
import { expressionsOf, nodesOf, visibleInputs } from '../../ir/plans/traverse.ts';
import { sameType } from '../../ir/types.ts';
import { Table } from '../../storage/internal/table.ts';
import { type CopiedForm, CopyingView, copiedFormOf } from '../../storage/internal/transient/copying-view.ts';
import type { ColumnFeed } from '../../storage/internal/transient/group-assembler.ts';
import type { TransientBatch } from '../../storage/internal/transient/transient-load.ts';
import { rowCountOf } from '../../storage/internal/transient/transient-rows.ts';
import type { EncodedRows } from '../execution/compiled/waves.ts';

/** An optimised query, made to end in a sink that encodes, and the way from that sink's columns to a table's. */
export class EncodingQuery {
  readonly query: Query;
  readonly #columns: readonly Column[];
  /** For each column that is copied in a form of its own, that form and the integer column that serves it. */
  readonly #copies = new Map<Column, { readonly form: CopiedForm; readonly integers: Column }>();

  /** The columns at the positions `inspected` will be looked at on their way. */
  constructor({ name, plan: original, columns, names }: Query, inspected: readonly number[] = []) {
    const expressions = [...nodesOf(original)].flatMap(expressionsOf);
    const read = columnsIn([...expressions, ...inspected.map((at) => ref(columns[at]))]);
    const plan = this.#copying(
      original,
      new Set(columns.filter((column) => !read.has(column))),
      estimateRows(original),
    );
    const copies = (kind: CopiedForm['kind']) => [...this.#copies].filter(([, { form }]) => form.kind === kind);
    const codes = new Map(copies('codes').map(([column, { integers }]) => [column, integers]));
    const numbers = copies('symbols').map(([, { integers }]) => integers);
    this.#columns = columns;
    this.query = {
      name,
      plan,
      columns: [...columns.map((column) => codes.get(column) ?? column), ...numbers],
      names: [...names, ...numbers.map((column) => column.name)],
      encoding: { dictionaryCodes: [...codes.values()], symbolCodes: copies('symbols').map(([column]) => column) },
    };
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

/** Where every row of a full, stored group has come through, the columns that were only copied keep their segments. */
export function batchOf(
  { slices, origin }: EncodedRows,
  feeds: readonly ColumnFeed[],
  columns: readonly ColumnDefinition[],
): TransientBatch {
  if (!origin) return { slices };
  const { source, sink } = origin.pipeline;
  const view = source.table instanceof CopyingView ? source.table : undefined;
  const table = view?.table ?? source.table;
  if (!(table instanceof Table) || sink.kind !== 'collect') return { slices };
  const group = table.groups[origin.group];
  if (!group.full || group.rows !== rowCountOf(slices)) return { slices };
  const untouched = columns.map(({ type, compression, notNull }, at) => {
    const value = sink.values[feeds[at].position];
    const scanned = source.columns.find(({ column }) => value.kind === 'column' && value.column === column);
    if (!scanned) return undefined;
    const form = view?.formAt(scanned.index);
    const [index, own] = [form?.index ?? scanned.index, form?.kind === 'codes' ? form.coded.table : undefined];
    if (feeds[at].dictionary !== (scanned.coded ? table.dictionary(index) : own)) return undefined;
    const [definition, segment] = [table.columns[index], group.segments[index]];
    const fits = sameType(definition.type, type) && [undefined, definition.compression].includes(compression);
    return fits && !(notNull && segment.nullCount > 0) ? segment : undefined;
  });
  return { slices, untouched };
}
