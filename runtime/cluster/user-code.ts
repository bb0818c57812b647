import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { DefinedFunction } from '../../frontend/typescript/functions/define.ts';
import type { Declaration } from '../../frontend/typescript/functions/signature.ts';
import type { QueryChain } from '../../frontend/typescript/queries/clauses.ts';
import { type AnyFunction, isFunction, sourceOf, standInFor } from '../../frontend/typescript/sources.ts';
import { expected } from '../../ir/errors.ts';
import { chained } from '../api/typescript/chains.ts';
import { frontEnd } from '../api/typescript/functions.ts';
import type { StatementCall } from '../statement/binding/call-binding.ts';
import type { Parser } from '../statement/binding/parser.ts';
import { replacing } from './transcript.ts';

// An inlined function reads nothing outside its source, or its module's, so an executor compiles it anew from that text.
// One that has to be called may read anything, and stays on the driver.

/** A statement's SQL, or a typed query with the source of each function in its place. */
export type PortableSource = { readonly sql: string } | { readonly chain: unknown };

export interface PortableFunction {
  readonly declaration: Declaration;
  /** Its source, or its module. Absent if it is not inlined. */
  readonly code?: string | DefinedFunction['module'];
}

export function portableSource(parsed: StatementCall['parsed']): PortableSource {
  if ('statement' in parsed) return { sql: parsed.statement.text.sql };
  return {
    chain: replacing((object) => (isFunction(object) ? { $source: sourceOf(object) } : undefined))(parsed.chain),
  };
}

export function parsedSource(source: PortableSource, parser: Parser): Promise<StatementCall['parsed']> {
  if ('sql' in source) return parser.statement(source.sql);
  const withFunctions = replacing((object) => ('$source' in object ? evaluated(String(object.$source)) : undefined));
  return chained(withFunctions(source.chain) as QueryChain);
}

export const portableFunction = ({
  declaration,
  implementation,
  isInlined,
  module,
}: DefinedFunction): PortableFunction => ({
  declaration,
  code: isInlined ? (module ?? sourceOf(implementation)) : undefined,
});

/** A function as the driver plans with it. Being volatile keeps one that is called there, and from being folded. */
export async function forDriver(defined: DefinedFunction): Promise<DefinedFunction> {
  return defined.isInlined ? defined : neverInlined(defined.declaration, defined.implementation);
}

async function neverInlined(declaration: Declaration, implementation: AnyFunction): Promise<DefinedFunction> {
  return (await frontEnd()).defineFunction({ ...declaration, inline: 'never', deterministic: false }, implementation);
}

/** The same for an executor. The files of a module are written below `folder`. */
export async function forExecutor(
  { declaration, code }: PortableFunction,
  folder: () => string,
): Promise<DefinedFunction> {
  if (code === undefined) return neverInlined(declaration, standInFor(declaration.name));
  const { defineFunction, loadFunctions } = await frontEnd();
  if (typeof code === 'string') return defineFunction(declaration, evaluated(code));
  const root = folder();
  for (const [path, text] of code.files) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const requirer = (file: string) => createRequire(file.slice(root.length));
  const exported = loadFunctions(join(root, code.path), requirer, { deterministic: declaration.deterministic });
  return expected(
    exported.find(({ name }) => name === declaration.name),
    'function of a module',
  );
}

/** The function that a source spells, for its rare paths. A method is one only inside an object. */
function evaluated(source: string): AnyFunction {
  // esbuild may have passed inner functions through a helper that names them.
  const helpers = [...new Set(source.match(/__name\$?\d*/g))];
  const run = (text: string) =>
    new Function(...helpers, `return (${text}\n)`)(...helpers.map(() => (code: unknown) => code));
  try {
    return run(source);
  } catch {
    return Object.values<AnyFunction>(run(`{${source}}`))[0];
  }
}
