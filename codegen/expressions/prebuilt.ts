import { SinterError } from '../../ir/errors.ts';
import type { Call } from '../../ir/expressions/expression.ts';
import { isConstant } from '../../ir/expressions/traverse.ts';
import { roomForOutput, SET_PREFIX, SITE, STATUS } from '../../ir/prebuilt/abi.ts';
import {
  batchedFunctionOf,
  constantsOf,
  type PrebuiltFunction,
  type Preparation,
  preparationOf,
} from '../../ir/prebuilt/function.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { constantValue, type Run } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import { callFunction, defineFunction } from '../prebuilt/definition.ts';
import { PREBUILT_SETS } from '../prebuilt/sets.ts';
import { convert, mapParts, type Native, partsOf, type SqlValue, Text, ZERO } from '../values/native.ts';
import { arenaOf } from '../values/text.ts';
import { SqlVariable } from '../values/variable.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { callForRow } from './host-call.ts';
import { type CallEmitter, exprElement, withOperands } from './strict.ts';

/** Calls a prebuilt function directly, if what it must prepare is the same for all rows. */
export function prebuiltEmitter(call: Call): CallEmitter | undefined {
  const prebuilt = batchedFunctionOf(call);
  if (!prebuilt) return undefined;
  const constants = constantsOf(prebuilt, call.args);
  const literals = constants.flatMap((each) => (each.kind === 'literal' ? [each.value] : []));
  if (literals.length === constants.length && !tryToPrepare(prebuilt, literals, call)) return undefined;
  return (_, scope) => withOperands(call, scope, (args) => callPrebuilt(scope.kernel, prebuilt, call, args));
}

/** An error is left for the first row that reaches the call. */
function tryToPrepare(prebuilt: PrebuiltFunction, constants: Scalar[], call: Call): Preparation | undefined {
  if (constants.includes(null) && !call.operation.acceptsNull) return undefined;
  try {
    return preparationOf(prebuilt, constants, call);
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

/** The address of this thread's site for a call, and whether that could be prepared. */
function siteOf(kernel: Kernel, prebuilt: PrebuiltFunction, call: Call): { site: I32; isPrepared: I32 } {
  const { code } = kernel;
  const constants = constantsOf(prebuilt, call.args).filter(isConstant);
  const prepared = (run: Run) =>
    tryToPrepare(
      prebuilt,
      constants.map((each) => constantValue(each)(run)),
      call,
    );
  const site = kernel.scratch(`${prebuilt.name}.site`, (run) => SITE.scratch + (prepared(run)?.scratchBytes ?? 0));
  const arena = arenaOf(kernel);
  const bytes = kernel.threadInput(`${prebuilt.name}.constants`, (run) => {
    const content = prepared(run)?.constants;
    return content ? run.shared(content) : 0;
  });
  code.inPrologue(() => {
    code.store(memory.i32(site, SITE.arena), arena);
    if (prebuilt.prepare) code.store(memory.i32(site, SITE.constants), bytes);
  });
  const mayDiffer = constants.some(({ kind }) => kind === 'parameter');
  return { site, isPrepared: mayDiffer ? kernel.threadInput('isPrepared', (run) => Number(!!prepared(run))) : i32(1) };
}

/** Imports the function. The checked build has its own copy, in which each load and store is checked. */
function nameOf(kernel: Kernel, prebuilt: PrebuiltFunction, operands: readonly Native[]): string {
  const { module } = kernel;
  kernel.provide('reserve_output', (run, bytes) => run.reserveText(roomForOutput(bytes >>> 0)));
  kernel.provide('enlarge_temporary', (run, site) => run.enlargeTemporary(site >>> 0));
  return module.once(prebuilt, () => {
    const own = kernel.code.isChecked && PREBUILT_SETS[prebuilt.set]?.find((each) => each.prebuilt === prebuilt);
    if (own) return defineFunction(module, own);
    const parameters = [i32(0), ...operands.flatMap(partsOf)];
    return module.importTyped(SET_PREFIX + prebuilt.set, prebuilt.name, parameters, partsOf(ZERO[prebuilt.result])[0]);
  });
}

function callPrebuilt(kernel: Kernel, prebuilt: PrebuiltFunction, call: Call, args: readonly SqlValue[]): SqlValue {
  const { code } = kernel;
  const { acceptsNull, yieldsNull, volatile } = call.operation;
  const sites = kernel.once(siteOf, () => new Map<Call, ReturnType<typeof siteOf>>());
  const { site, isPrepared } = sites.get(call) ?? siteOf(kernel, prebuilt, call);
  sites.set(call, { site, isPrepared });
  const operands = prebuilt.parameters.flatMap((kind, at) => {
    if (kind === 'constant') return [];
    const { native, isNull } = args[at];
    const zeros = partsOf(ZERO[kind]);
    return mapParts(convert(native, kind), (part, nth) =>
      isNull ? select(isNull, part.like(zeros[nth].build), part) : part,
    );
  });
  kernel.entry.hasSlowRows = true;
  kernel.entry.needsOrder ||= volatile === true;
  kernel.countWork(operands.reduce<I32>((sum, each) => (each instanceof Text ? sum.add(each.length) : sum), i32(1)));
  if (acceptsNull) {
    const nulls = args.reduce((bits, { isNull }, at) => (isNull ? bits.or(isNull.shl(at)) : bits), i32(0));
    code.store(memory.i32(site, SITE.nulls), nulls);
  }

  const isNullable = Boolean(yieldsNull || acceptsNull);
  const result = new SqlVariable(code, prebuilt.name, exprElement(call), isNullable);
  const name = nameOf(kernel, prebuilt, operands);
  const status = memory.i32(site, SITE.status);
  code.when(
    isPrepared,
    () => result.set({ native: callFunction(code, kernel.module, name, prebuilt, site, operands) }),
    () => code.store(status, i32(STATUS.declined)),
  );
  const mayDecline = prebuilt.otherwise !== undefined || isPrepared.constant === undefined;
  if (mayDecline || isNullable)
    code.when(status.value, () => {
      result.isNull?.set(i32(1));
      if (mayDecline) code.when(status.value.ne(STATUS.null), () => result.set(callForRow(kernel, call, args)));
      code.store(status, i32(STATUS.value));
    });
  return result;
}
