import type { FuncCall, Node } from 'libpg-query';
import { foldName, type ViewDependency } from '../../../ir/catalog.ts';
import { invalidArgument } from '../../../ir/errors.ts';
import type { FileReference, FooterView, ReadFormat, WholeFiles } from '../../../ir/files.ts';
import { joinName, splitName } from '../../../ir/qualified-names.ts';
import type { BindContext } from '../context.ts';
import { bindConstant } from '../expressions/constants.ts';
import { type OptionValue, setOption } from '../options.ts';
import { bareNameIn, bodyIf, placeOf, present, stringsOf } from '../syntax/nodes.ts';
import { refuseRest } from '../syntax/refusals.ts';
import { READER_OPTIONS, type ReaderOptions, referenceTo } from './file-list-options.ts';
import { referencedColumns } from './referenced-columns.ts';

/** `FROM 'path'` is short for `read_file('path')`, which detects the format. */
const READERS = new Map<string, ReadFormat | undefined>([
  ['read_file', undefined],
  ['read_csv', 'csv'],
  ['read_csv_auto', 'csv'],
  ['read_json', 'json'],
  ['read_json_auto', 'json'],
  ['read_ndjson', 'json'],
  ['read_ndjson_auto', 'json'],
  ['read_parquet', 'parquet'],
  ['parquet_scan', 'parquet'],
  ['read_arrow', 'arrow'],
  ['read_xlsx', 'xlsx'],
]);

const WHOLE_READERS = new Map<string, WholeFiles>([
  ['glob', 'names'],
  ['read_text', 'texts'],
  ['read_blob', 'blobs'],
]);

const FOOTER_READERS = new Map<string, FooterView>([
  ['parquet_metadata', 'chunks'],
  ['parquet_schema', 'elements'],
  ['parquet_file_metadata', 'files'],
  ['parquet_kv_metadata', 'records'],
]);

type Surroundings = Pick<BindContext, 'text' | 'tree' | 'parameters'>;

function textIn(node: Node, context: Surroundings): string {
  const [constant, parameter] = [bodyIf('A_Const', node), bodyIf('ParamRef', node)];
  if (constant?.fval) return present(constant.fval.fval);
  const value = constant ? bindConstant(constant).value : parameter && context.parameters[(parameter.number ?? 0) - 1];
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  throw invalidArgument('a path or an option must be a constant or a parameter; write options as name = value');
}

/** The elements of a list, or else the node by itself. */
function elementsIn(node: Node): Node[] {
  const list = bodyIf('A_ArrayExpr', node);
  return list ? (list.elements ?? []).flatMap(elementsIn) : [node];
}

/** As in DuckDB, a bare word is a text. */
function optionValueIn(node: Node, context: Surroundings): OptionValue {
  const wordIn = (part: Node) => bareNameIn(part) ?? textIn(part, context);
  const call = bodyIf('FuncCall', node);
  if (stringsOf(call?.funcname)[0] !== 'struct_pack')
    return 'A_ArrayExpr' in node ? elementsIn(node).map(wordIn) : wordIn(node);
  const fields = (call?.args ?? []).map(optionIn);
  return { names: fields.map(([name]) => name), values: fields.map(([, value]) => wordIn(value)) };
}

/** The name and the value in `name => value` or `name = value`. */
function optionIn(node: Node): [string, Node] {
  const [named, equation] = [bodyIf('NamedArgExpr', node), bodyIf('A_Expr', node)];
  if (named) return [present(named.name), present(named.arg)];
  const name = equation?.lexpr && stringsOf(equation.name)[0] === '=' ? bareNameIn(equation.lexpr) : undefined;
  if (!name) throw invalidArgument('after the path come options, such as header = true');
  return [name, present(equation?.rexpr)];
}

/** The files that a call names, if it is one of the functions that read them. Only the syntax is asked. */
export function fileReferenceIn(node: Node, context: Surroundings): FileReference | undefined {
  const call: FuncCall = bodyIf('FuncCall', node) ?? {};
  const { funcname, args: [path, ...named] = [], funcformat: _, ...rest } = call;
  const reader = stringsOf(funcname).join('.');
  const [whole, footers] = [WHOLE_READERS.get(reader), FOOTER_READERS.get(reader)];
  if (!READERS.has(reader) && !whole && !footers) return undefined;
  const { text } = context;
  return text.at(call, () => {
    refuseRest(rest);
    const paths = path ? elementsIn(path).map((each) => textIn(each, context)) : [];
    if (paths.length === 0) throw invalidArgument(`${reader} needs a path`);
    if (!READERS.has(reader) && named.length > 0) throw invalidArgument(`${reader} takes no options`);
    const options: { -readonly [Key in keyof ReaderOptions]: ReaderOptions[Key] } = {};
    for (const argument of named) {
      text.at(placeOf(argument), () => {
        const [name, value] = optionIn(argument);
        setOption(options, READER_OPTIONS, foldName(name), optionValueIn(value, context));
      });
    }
    return {
      ...referenceTo(paths, options, READERS.get(reader)),
      whole,
      footers,
      referenced: referencedColumns(context.tree),
    };
  });
}

/** How a view lists files among its dependencies. It is never shown. */
export const dependencyOn = ({ paths }: FileReference): string => joinName([`'${paths.join("', '")}'`]);

export const isFileDependency = ({ name }: ViewDependency): boolean => splitName(name)[0].startsWith("'");
