import type { CopyStmt, Node, SelectStmt } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { literal } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { STANDARD_INPUT, STANDARD_OUTPUT } from '../../../ir/files.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { withLabels } from '../../../ir/functions/typing/stored-values.ts';
import type { CopyFrom, CopyTo } from '../../../ir/statement.ts';
import { VARCHAR } from '../../../ir/types.ts';
import { checkWritten, defaultOf, numberingOf, valueOfDefault } from '../constraints/defaults.ts';
import { isGenerated } from '../constraints/generated.ts';
import type { BindContext } from '../context.ts';
import { applyFunction } from '../expressions/calls/calls.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { READER_OPTIONS, type ReaderOptions, referenceTo } from '../files/file-list-options.ts';
import { writeOptionsOf } from '../files/write-defaults.ts';
import { UNSUPPORTED_WRITE_OPTIONS, WRITE_OPTIONS, type WrittenWriteOptions } from '../files/write-options.ts';
import { addressOf, targetTable } from '../names/relations.ts';
import { EMPTY_SCOPE } from '../names/scope.ts';
import { settingsIn } from '../options.ts';
import { type QueryOutput, toResult } from '../plans/output.ts';
import { stringNode } from '../syntax/made-nodes.ts';
import { bodyIf, bodyOf, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { filledColumns } from '../writes/assignments.ts';

export function bindCopy(copy: CopyStmt, context: BindContext): CopyFrom | CopyTo {
  const { relation, attlist, query, is_from: isFrom, filename, options, ...rest } = copy;
  refuseRest(rest);
  return isFrom ? bindCopyFrom(copy, context) : bindCopyTo(copy, context);
}

const labelled = (value: Expr): Expr =>
  withLabels(value.type) === value.type ? value : convert(value, withLabels(value.type));

function bindCopyFrom(
  { relation, attlist, filename = STANDARD_INPUT, options: list = [] }: CopyStmt,
  context: BindContext,
): CopyFrom {
  const table = targetTable(relation, context);
  const columns = filledColumns(table, attlist && stringsOf(attlist)).filter(
    (at) => attlist || !isGenerated(table.columns[at]),
  );
  for (const at of columns) checkWritten(table.columns[at], 'insert', true);
  const options = settingsIn<ReaderOptions>(list, READER_OPTIONS, context.text);
  if (options.names || options.types || options.columns || options.allText || options.candidateTypes)
    throw invalidQuery('COPY takes names and types from its table');
  const numbering = numberingOf(table, columns, context);
  const defaults = table.columns.map((column, at) =>
    numbering.some(({ position }) => position === at) ? null : valueOfDefault(labelled(defaultOf(column, context))),
  );
  return { kind: 'copyFrom', table: table.name, file: referenceTo([filename], options), columns, defaults, numbering };
}

/** The query that `COPY name (columns) TO` is short for. */
function selectOf({ relation, attlist }: CopyStmt, context: BindContext): SelectStmt {
  const { catalog, name } = addressOf(present(relation), context);
  const columns = catalog.table(name)?.columns ?? [];
  // COPY FROM would not take generated columns back.
  const all: Node[] = columns.some(isGenerated)
    ? columns.filter((column) => !isGenerated(column)).map(({ name }) => stringNode(name))
    : [{ A_Star: {} }];
  const targetList = (attlist ?? all).map((field) => ({ ResTarget: { val: { ColumnRef: { fields: [field] } } } }));
  return {
    targetList,
    fromClause: [{ RangeVar: present(relation) }],
    limitOption: 'LIMIT_OPTION_DEFAULT',
    op: 'SETOP_NONE',
  };
}

/** Dates and timestamps as text in the formats that were asked for, unless they name folders. */
function formatted(output: QueryOutput, given: WrittenWriteOptions, keys: readonly number[], context: BindContext) {
  const { dateFormat, timestampFormat } = given;
  const formats = new Map([
    ['date', dateFormat],
    ['timestamp', timestampFormat],
    ['timestamptz', timestampFormat],
  ]);
  const values = output.values.map((value, at) => {
    const format = formats.get(value.type.kind);
    if (format === undefined || keys.includes(at)) return labelled(value);
    return applyFunction('strftime', [value, literal(VARCHAR, format)], binderFor(context, EMPTY_SCOPE, 'COPY'));
  });
  return { ...output, values };
}

function bindCopyTo(copy: CopyStmt, context: BindContext): CopyTo {
  const { filename: path = STANDARD_OUTPUT, options: list = [] } = copy;
  const names = list.map((node) => foldName(present(bodyOf('DefElem', node).defname)));
  const refused = names.find((name) => UNSUPPORTED_WRITE_OPTIONS.has(name));
  if (refused) throw unsupported(`the option ${refused.toUpperCase()}`);
  const given = settingsIn<WrittenWriteOptions>(list, WRITE_OPTIONS, context.text);
  const select = copy.query ? bodyIf('SelectStmt', copy.query) : selectOf(copy, context);
  if (!select) throw invalidQuery('COPY writes the rows of a table or of a SELECT');
  const output = context.bindQuery(select, context);
  const options = writeOptionsOf(given, path, output.names);
  const query = toResult(formatted(output, given, options.partitioning?.keys ?? [], context));
  return { kind: 'copyTo', query, path, options };
}
