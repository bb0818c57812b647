import type { FormatElement } from '../../ir/format.ts';
import { SITE } from '../../ir/prebuilt/abi.ts';
import type { ParameterKind, PrebuiltFunction, PrebuiltOperation } from '../../ir/prebuilt/function.ts';
import { mapParts, type Native, partsOf, type Text, ZERO } from '../values/native.ts';
import type { Wide } from '../values/wide.ts';
import type { Code } from '../wasm/code.ts';
import type { F64 } from '../wasm/float.ts';
import { type I32, type I64, Int, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import type { ModuleBuilder } from '../wasm/module.ts';
import { settled } from '../wasm/value.ts';
import { Site } from './site.ts';

interface NativeOf {
  text: Text;
  i32: I32;
  i64: I64;
  i128: Wide;
  f64: F64;
  constant: undefined;
}

type Operands<Parameters extends readonly ParameterKind[]> = { [At in keyof Parameters]: NativeOf[Parameters[At]] };

/** The code of a prebuilt function. */
export interface Implementation {
  readonly prebuilt: PrebuiltFunction;
  body(site: Site, operands: readonly (Native | undefined)[]): Native;
}

/**
 * Gives an operation its code. A text that it returns is a part of an operand or of its constants, or an `Output`.
 * Any text can be read 16 bytes at a time, from each of its bytes on.
 */
export function implement<Parameters extends readonly ParameterKind[], Result extends FormatElement>(
  { prebuilt }: Pick<PrebuiltOperation<Parameters, Result>, 'prebuilt'>,
  body: (site: Site, operands: Operands<Parameters>) => NativeOf[Result],
): Implementation {
  return { prebuilt, body: body as Implementation['body'] };
}

/** What a function's body has of its surroundings, whether those are its own site or a pipeline. */
export type Caller = Pick<Site, 'code' | 'call' | 'allocate'>;

export interface InlineImplementation extends Implementation {
  body(caller: Caller, operands: readonly (Native | undefined)[]): Native;
}

/** The same for an operation that is `inlined`. It can neither decline nor return early. */
export function implementInline<Parameters extends readonly ParameterKind[], Result extends FormatElement>(
  { prebuilt }: PrebuiltOperation<Parameters, Result>,
  body: (caller: Caller, operands: Operands<Parameters>) => NativeOf[Result],
): InlineImplementation {
  return { prebuilt, body: body as InlineImplementation['body'] };
}

/** Adds a function to a module, and returns its name. */
export function defineFunction(module: ModuleBuilder, { prebuilt, body }: Implementation): string {
  const zeros = prebuilt.parameters.map((kind) => (kind === 'constant' ? undefined : ZERO[kind]));
  const count = zeros.flatMap((zero) => (zero ? partsOf(zero) : [])).length;
  return module.defineTyped(prebuilt.name, 1 + count, (code) => {
    const address = settled(code.declare('site', i32(0)));
    const operands = zeros.map((zero) => zero && mapParts(zero, (part) => settled(code.declare('operand', part))));
    const site = new Site(code, module, address, partsOf(ZERO[prebuilt.result])[0]);
    const [first, rest] = partsOf(body(site, operands));
    if (rest instanceof Int) code.store(memory.i64(address, SITE.rest), rest.to(64, true));
    return first;
  });
}

/** Calls a function that the module has by this name. The result means nothing unless the site's status is clear. */
export function callFunction(
  code: Code,
  module: ModuleBuilder,
  name: string,
  { result }: PrebuiltFunction,
  site: I32,
  operands: readonly Native[],
): Native {
  const rest = result === 'text' ? memory.i32(site, SITE.rest) : memory.i64(site, SITE.rest);
  return mapParts(ZERO[result], (part, index) =>
    index === 0
      ? module.callTyped(code, name, part, [site, ...operands.flatMap(partsOf)])
      : code.let('rest', part.like(rest.value.build)),
  );
}
