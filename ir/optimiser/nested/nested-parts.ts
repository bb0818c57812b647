import { call, ref, TRUE } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { isCallOf, isConstructed, withoutPacking } from '../../expressions/nested-identities.ts';
import { COUNT_ELEMENTS, ELEMENT, FIELD_LIST, PRESENCE_LIST, UNSPELL } from '../../expressions/primitives/nested.ts';
import { simplify } from '../../expressions/simplify.ts';
import { assembled, fieldParts, fieldPartsOf, presenceOf, presenceType } from '../../expressions/struct-parts.ts';
import { isVolatile, mapArgs, memoised } from '../../expressions/traverse.ts';
import { compute } from '../../plans/build.ts';
import type { Compute, Definition, Plan, Scan, Series, Unnested } from '../../plans/plan.ts';
import { mapExpressions, rewriteNodes } from '../../plans/rewrite.ts';
import { definedColumns, nodesOf, outputSet } from '../../plans/traverse.ts';
import type { ColumnParts } from '../../sources/table-source.ts';
import { isNested, partsOf, type SqlType, sameType } from '../../types.ts';
import { withJsonPaths } from './json-paths.ts';

/** Columns that come from the same node as a struct, and hold it in parts. */
interface Split {
  /** NULL wherever the struct is. */
  readonly presence: Column;
  readonly fields: readonly Column[];
}

/**
 * Reads a struct's fields where they lie. The node that makes a struct, be it a scan or a constructor, also defines a
 * column for each field, and accessors anywhere above read those. Pruning then drops what is not needed, which is
 * mostly the struct itself. So `WHERE req.status = 500` becomes a filter on a flat column.
 */
export function readNestedParts(root: Plan): Plan {
  const isWhole = ({ type }: Column) => fieldParts(type) || (type.kind === 'varchar' && type.shape !== undefined);
  const mayGain = (node: Plan) => (node.kind === 'scan' && node.table.stored) || definedColumns(node).some(isWhole);
  if (![...nodesOf(root)].some(mayGain)) return root;
  const splitter = new Splitter();
  return rewriteNodes(root, (node) => mapExpressions(splitter.rewrite(node), withJsonPaths));
}

class Splitter {
  private readonly splits = new Map<Column, Split>();
  /** For a column of JSON text, the one with the value that it spells. */
  private readonly spelled = new Map<Column, Column>();

  rewrite(original: Plan): Plan {
    const node = mapExpressions(original, this.fromParts);
    if (node.kind === 'series') return this.splitUnnest(node);
    return node.kind === 'scan' ? this.splitScan(node) : node.kind === 'compute' ? this.splitCompute(node) : node;
  }

  private readonly fromParts: (expr: Expr) => Expr = memoised((written) => {
    const expr = mapArgs(written, this.fromParts);
    const whole = expr.args.at(0);
    if (whole?.kind !== 'column') return (expr.kind === 'call' && expr !== written && withoutPacking(expr)) || expr;
    const typed = this.spelled.get(whole.column);
    if (typed && isCallOf(UNSPELL, expr)) return sameType(typed.type, expr.type) ? ref(typed) : expr;
    const split = this.splits.get(typed ?? whole.column);
    if (!split) return expr;
    if (expr.kind === 'isNull' || isCallOf(COUNT_ELEMENTS, expr)) return { ...expr, args: [ref(split.presence)] };
    if (isCallOf(PRESENCE_LIST, expr)) return ref(split.presence);
    if (isCallOf(ELEMENT, expr) && whole.type.kind === 'list' && !isVolatile(expr))
      return this.elementOf(whole.column, (list) => call(ELEMENT, elementIn(list), ref(list), expr.args[1]));
    const position = isCallOf(FIELD_LIST, expr) || isCallOf(ELEMENT, expr) ? expr.args[1] : undefined;
    return position?.kind === 'literal' ? ref(split.fields[Number(position.value)]) : expr;
  });

  /** An element of a list, put together from that of each part. */
  private elementOf(list: Column, read: (part: Column) => Expr): Expr {
    const split = this.splits.get(list);
    if (!split) return read(list);
    return assembled(
      elementIn(list),
      read(split.presence),
      split.fields.map((field) => this.elementOf(field, read)),
    );
  }

  private splitScan(scan: Scan): Plan {
    const table = scan.table.stored ?? scan.table;
    if (!scan.columns.some(({ index }) => scan.table.columns[index].parts !== undefined))
      return table === scan.table ? scan : { ...scan, table };
    const scanned: Scan['columns'][number][] = [];
    const definitions: Definition[] = [];
    const read = (index: number, column: Column): Expr => ref(scanned[scanned.push({ column, index }) - 1].column);
    const assemble = (parts: ColumnParts, column: Column): Expr => {
      if (typeof parts === 'number') return read(parts, column);
      const { presence, fields } = this.newSplit(column);
      const values = parts.fields.map((field, i) => assemble(field, fields[i]));
      if (parts.presence === undefined) definitions.push({ column: presence, expr: TRUE });
      const expr = assembled(column.type, parts.presence === undefined ? TRUE : read(parts.presence, presence), values);
      definitions.push({ column, expr });
      return expr;
    };
    for (const { column, index } of scan.columns) {
      const { parts } = scan.table.columns[index];
      const shape = column.type.kind === 'varchar' ? column.type.shape : undefined;
      if (parts === undefined || !isNested(column.type)) read(index, column);
      if (parts === undefined) continue;
      const typed = shape ? { name: column.name, type: shape } : column;
      if (shape) this.spelled.set(column, typed);
      if (isNested(typed.type)) assemble(parts, typed);
    }
    return compute({ ...scan, table, columns: scanned }, definitions);
  }

  /** The parts of a list of structs are unnested side by side. */
  private splitUnnest(node: Series): Plan {
    const lists: Unnested[] = [];
    const definitions: Definition[] = [];
    const unnest = (list: Column, column: Column, family: Column): Expr => {
      const split = this.splits.get(list);
      if (!split) return ref(lists[lists.push({ column, expr: ref(list), family }) - 1].column);
      const { presence, fields } = this.newSplit(column);
      const isPresent = unnest(split.presence, presence, family);
      const expr = assembled(
        column.type,
        isPresent,
        split.fields.map((field, i) => unnest(field, fields[i], family)),
      );
      definitions.push({ column, expr });
      return expr;
    };
    for (const each of node.lists ?? []) {
      if (each.expr.kind === 'column' && this.splits.has(each.expr.column))
        unnest(each.expr.column, each.column, each.column);
      else lists.push(each);
    }
    return definitions.length > 0 ? compute({ ...node, lists }, definitions) : node;
  }

  private newSplit(column: Column): Split {
    const { name, type } = column;
    const fields = (fieldParts(type) ?? []).map((field, i) => ({
      name: `${name}.${field.name || i + 1}`,
      type: field.type,
    }));
    const split = { presence: { name, type: presenceType(type) }, fields };
    this.splits.set(column, split);
    return split;
  }

  private splitCompute(node: Compute): Plan {
    const added: Definition[] = [];
    const split = ({ column, expr }: Definition): void => {
      // A copy of an outer query's column may become NULL in an outer join, while its parts would not.
      if (expr.kind === 'column' && outputSet(node.input).has(expr.column)) {
        const [parts, typed] = [this.splits.get(expr.column), this.spelled.get(expr.column)];
        if (parts) this.splits.set(column, parts);
        if (typed && column.type.kind === 'varchar') this.spelled.set(column, typed);
      } else if (
        column.type.kind === 'struct' &&
        (isConstructed(expr) || isCallOf(UNSPELL, expr)) &&
        !isVolatile(expr)
      ) {
        const { presence, fields } = this.newSplit(column);
        const parts = fieldPartsOf(expr).map((field, i) => ({ column: fields[i], expr: simplify(field) }));
        added.push({ column: presence, expr: presenceOf(expr) }, ...parts);
        parts.forEach(split);
      }
    };
    node.definitions.forEach(split);
    return added.length > 0 ? { ...node, definitions: [...node.definitions, ...added] } : node;
  }
}

const elementIn = ({ type }: Column): SqlType => partsOf(type)[0];
