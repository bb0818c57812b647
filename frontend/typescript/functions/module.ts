import ts from 'typescript';
import { SinterError } from '../../../ir/errors.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DOUBLE,
  JSON_AS_WRITTEN,
  listOf,
  mapOf,
  type SqlType,
  structOf,
  TIMESTAMPTZ,
  VARCHAR,
} from '../../../ir/types.ts';
import type { Declarations } from '../lowering/outside.ts';
import { bare, isFunctionNode, OutsideSubset, placeOf } from '../syntax.ts';
import { type DefinedFunction, defineFunction, type FunctionSource } from './define.ts';
import { type Requirer, runModule } from './run-module.ts';
import type { Declaration, ModuleOptions, SignatureParameter } from './signature.ts';

const COMPILER_OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  lib: ['lib.es2022.d.ts'],
  types: [],
  strict: true,
  allowJs: true,
  allowImportingTsExtensions: true,
  noEmit: true,
};

const PRIMITIVES: readonly (readonly [ts.TypeFlags, SqlType])[] = [
  [ts.TypeFlags.NumberLike, DOUBLE],
  [ts.TypeFlags.StringLike, VARCHAR],
  [ts.TypeFlags.BooleanLike, BOOLEAN],
  [ts.TypeFlags.BigIntLike, BIGINT],
  [ts.TypeFlags.Unknown, JSON_AS_WRITTEN],
];

/** A type that goes deeper is taken to contain itself. */
const MAX_DEPTH = 8;

const CLASSES = new Map([
  ['Date', TIMESTAMPTZ],
  ['Uint8Array', BLOB],
]);

/** The exported functions of a module, with the SQL types that follow from their TypeScript types. */
export function loadFunctions(path: string, requirer: Requirer, options: ModuleOptions): DefinedFunction[] {
  const program = ts.createProgram([ts.sys.resolvePath(path)], COMPILER_OPTIONS);
  const file = program.getSourceFile(program.getRootFileNames()[0]);
  if (!file) throw new SinterError('IO_ERROR', `cannot read "${path}" as a TypeScript or JavaScript module`);
  const checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const declarations: Declarations = (name) => {
    const shorthand = checker.getShorthandAssignmentValueSymbol(name.parent);
    const symbol = shorthand ?? checker.getSymbolAtLocation(name);
    const declaration = symbol && (resolved(symbol).valueDeclaration ?? symbol.declarations?.[0]);
    return declaration && !program.isSourceFileDefaultLibrary(declaration.getSourceFile()) ? declaration : undefined;
  };

  const values = runModule(file, program, requirer);
  const module = checker.getSymbolAtLocation(file);
  const defined = (module ? checker.getExportsOfModule(module) : []).flatMap((exported) => {
    const symbol = resolved(exported);
    const implementation = values[exported.name];
    const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
    const { valueDeclaration: node } = symbol;
    if (typeof implementation !== 'function' || !signature || !node) return [];
    const name = exported.name === 'default' ? implementation.name : exported.name;
    const declaration = { ...options, name, ...typesOf(signature, node, checker) };
    const call = (...args: unknown[]) => implementation(...args);
    return [defineFunction(declaration, call, () => ({ node: functionAt(node), declarations }))];
  });
  if (defined.length === 0) throw new SinterError('INVALID_FILE', `"${path}" exports no function`);
  const own = program.getSourceFiles().filter((each) => !program.isSourceFileDefaultLibrary(each));
  const files = new Map(own.map(({ fileName, text }) => [fileName, text]));
  return defined.map((each) => ({ ...each, module: { path: file.fileName, files } }));
}

function functionAt(declaration: ts.Declaration): FunctionSource['node'] {
  const isConstant = ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
  const node = isConstant && declaration.initializer ? bare(declaration.initializer) : declaration;
  if (isFunctionNode(node)) return node;
  throw new OutsideSubset('it is not declared as a function', declaration);
}

function typesOf(
  signature: ts.Signature,
  node: ts.Node,
  checker: ts.TypeChecker,
): Pick<Declaration, 'parameters' | 'returns'> {
  const parameterOf = (type: ts.Type, place: ts.Node): SignatureParameter => {
    const members = type.isUnion() ? type.types : [type];
    const present = members.filter(({ flags }) => !(flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)));
    const [sqlType, ...others] = new Set(present.map((member) => sqlTypeOf(member, checker)));
    if (!sqlType || others.length > 0) {
      throw new SinterError('TYPE_MISMATCH', `SQL has no type for ${checker.typeToString(type)}, at ${placeOf(place)}`);
    }
    const takesNull = members.some(({ flags }) => flags & ts.TypeFlags.Null);
    return { type: sqlType, takesNull, isBigint: sqlType === BIGINT };
  };
  return {
    parameters: signature.parameters.map((each) =>
      parameterOf(checker.getTypeOfSymbol(each), each.valueDeclaration ?? node),
    ),
    returns: parameterOf(signature.getReturnType(), node).type,
  };
}

/** An array is a list, a `Map` a map, an object a struct, and `unknown` JSON. */
function sqlTypeOf(type: ts.Type, checker: ts.TypeChecker, depth = 0): SqlType | undefined {
  if (type.isIntersection()) return type.types.map((each) => sqlTypeOf(each, checker, depth)).find(Boolean);
  const name = type.getSymbol()?.name ?? '';
  const plain = PRIMITIVES.find(([flags]) => type.flags & flags)?.[1] ?? CLASSES.get(name);
  if (plain || !(type.flags & ts.TypeFlags.Object) || depth >= MAX_DEPTH) return plain;
  const isCollection = /^(Readonly)?(Array|Map)$/.test(name);
  const properties = type.getProperties();
  const members = isCollection
    ? checker.getTypeArguments(type as ts.TypeReference)
    : properties.map((property) => checker.getTypeOfSymbol(property));
  const parts: SqlType[] = [];
  for (const member of members) {
    const part = sqlTypeOf(
      member.flags & ts.TypeFlags.Unknown ? member : member.getNonNullableType(),
      checker,
      depth + 1,
    );
    if (!part) return undefined;
    parts.push(part);
  }
  if (isCollection) return parts.length === 1 ? listOf(parts[0]) : mapOf(parts[0], parts[1]);
  return parts.length > 0 ? structOf(parts.map((part, at) => ({ name: properties[at].name, type: part }))) : undefined;
}
