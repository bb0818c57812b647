import { invalidArgument } from '../../../ir/errors.ts';
import { decimal, listOf, MAX_DECIMAL_DIGITS, mapOf, type SqlType, structOf, TYPE_KINDS } from '../../../ir/types.ts';

/** What a function sees of a value of each SQL type. */
interface JavaScriptTypes {
  BOOLEAN: boolean;
  TINYINT: number;
  SMALLINT: number;
  INTEGER: number;
  BIGINT: number;
  REAL: number;
  DOUBLE: number;
  VARCHAR: string;
  TEXT: string;
  BLOB: Uint8Array;
  DATE: Date;
  TIME: string;
  TIMESTAMP: Date;
  TIMESTAMPTZ: Date;
  INTERVAL: string;
  UUID: string;
  JSON: unknown;
  JSONB: unknown;
  [struct: `STRUCT(${string})`]: Record<string, unknown>;
  [map: `MAP(${string})`]: Map<unknown, unknown>;
  [decimal: `DECIMAL(${string})`]: number;
}

/** A SQL type that a function can take or return. */
export type TypeName = keyof JavaScriptTypes | `${keyof JavaScriptTypes}[]` | `${string}[][]`;

/** A list's elements may be NULL. */
type JavaScriptType<Name> = Name extends `${infer Element}[]`
  ? (JavaScriptType<Element> | null)[]
  : JavaScriptTypes[Name & keyof JavaScriptTypes];

/** The SQL types of a function, and how it may be used. */
export interface FunctionSignature {
  readonly args: readonly TypeName[];
  readonly returns: TypeName;
  /** It is called on NULL arguments too. Otherwise they give NULL. */
  readonly takesNulls?: boolean;
  /** It takes each BIGINT as a `bigint`. Otherwise one that a number cannot hold is an error. */
  readonly bigints?: boolean;
  /** Equal arguments give equal results, so calls may be saved. An inlined function always is. */
  readonly deterministic?: boolean;
  /** With `require`, a function that cannot be inlined is an error. With `never`, it is always called. */
  readonly inline?: 'auto' | 'require' | 'never';
}

/** The options of `Database.loadFunctions`, which hold for each function of the module. */
export type ModuleOptions = Pick<FunctionSignature, 'inline' | 'deterministic'>;

type Argument<Name extends TypeName, Signature> =
  | (Name extends 'BIGINT' ? (Signature extends { bigints: true } ? bigint : number) : JavaScriptType<Name>)
  | (Signature extends { takesNulls: true } ? null : never);

type Arguments<Names extends readonly TypeName[], Signature> = {
  -readonly [At in keyof Names]: Argument<Names[At], Signature>;
};

/** The functions that fit a signature. */
export type Implementation<Signature extends FunctionSignature> = (
  ...args: Arguments<Signature['args'], Signature> & unknown[]
) => JavaScriptType<Signature['returns']> | (Signature['returns'] extends 'BIGINT' ? bigint : never) | null | undefined;

/** A signature with its types resolved. */
export interface Declaration extends ModuleOptions {
  readonly name: string;
  readonly parameters: readonly SignatureParameter[];
  readonly returns: SqlType;
}

export interface SignatureParameter {
  readonly type: SqlType;
  readonly takesNull?: boolean;
  readonly isBigint?: boolean;
}

const KINDS = TYPE_KINDS.filter((kind) => kind !== 'decimal');

/** A kind that {@link JavaScriptTypes} lacks is an error here. */
const NAMES: readonly TypeName[] = KINDS.map((kind) => kind.toUpperCase() as Uppercase<typeof kind>);

/** The parts between the commas that stand outside all parentheses. */
function partsIn(list: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of list) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim());
}

function nestedTypeNamed(written: string): SqlType | undefined {
  if (written.endsWith('[]')) return listOf(typeNamed(written.slice(0, -2)));
  const [, kind, list = ''] = /^(struct|map)\((.*)\)$/is.exec(written) ?? [];
  const parts = partsIn(list);
  if (kind?.toLowerCase() === 'map')
    return parts.length === 2 ? mapOf(typeNamed(parts[0]), typeNamed(parts[1])) : undefined;
  const fields = parts.flatMap((part) => {
    const [, name, type] = /^(\S+)\s+(.+)$/s.exec(part) ?? [];
    return name ? { name: name.replace(/^"(.*)"$/, '$1'), type: typeNamed(type) } : [];
  });
  return fields.length === parts.length ? structOf(fields) : undefined;
}

function typeNamed(written: string): SqlType {
  const nested = nestedTypeNamed(String(written));
  if (nested) return nested;
  const name = String(written).toLowerCase();
  const kind = KINDS.find((each) => each === (name === 'text' ? 'varchar' : name));
  if (kind) return { kind };
  const [precision, scale] = (/^decimal\((\d+), ?(\d+)\)$/.exec(name) ?? []).slice(1).map(Number);
  if (precision >= 1 && precision <= MAX_DECIMAL_DIGITS && scale <= precision) return decimal(precision, scale);
  const known = NAMES.join(', ');
  throw invalidArgument(
    `a function cannot take or return "${written}"; the types are ${known}, DECIMAL(p,s), T[], STRUCT(name T, …) and MAP(K, V)`,
  );
}

export function declarationOf(name: string, signature: FunctionSignature): Declaration {
  const { args, returns, takesNulls, bigints, deterministic, inline } = signature;
  if (!args || !returns) throw invalidArgument('the signature of a function needs `args` and `returns`');
  const parameters = args
    .map(typeNamed)
    .map((type) => ({ type, takesNull: takesNulls, isBigint: bigints && type.kind === 'bigint' }));
  return { name, parameters, returns: typeNamed(returns), deterministic, inline };
}
