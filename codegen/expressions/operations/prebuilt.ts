import type { Call } from '../../../ir/expressions/expression.ts';
import { roomForOutput, SET_PREFIX, SITE, STATUS } from '../../../ir/prebuilt/abi.ts';
import { batchedFunctionOf, constantsOf, type PrebuiltFunction, tryToPrepare } from '../../../ir/prebuilt/function.ts';
import type { Kernel } from '../../kernel.ts';
import { callFunction, defineFunction } from '../../prebuilt/definition.ts';
import { PREBUILT_SETS } from '../../prebuilt/sets.ts';
import { convert, mapParts, type Native, partsOf, type SqlValue, Text, ZERO } from '../../values/native.ts';
import { SqlVariable } from '../../values/variable.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { callForRow } from '../host-call.ts';
import { type CallEmitter, exprElement, withOperands } from '../strict.ts';
import { siteOf } from './prebuilt-sites.ts';

/** Calls a prebuilt function directly, unless its constants leave all rows to JavaScript. */
export function prebuiltEmitter(call: Call): CallEmitter | undefined {
  const prebuilt = batchedFunctionOf(call);
  if (!prebuilt) return undefined;
  const constants = constantsOf(prebuilt, call.args);
  const literals = constants.flatMap((each) => (each.kind === 'literal' ? [each.value] : []));
  const isKnown = literals.length === constants.length && prebuilt.periodic === undefined;
  if (isKnown && !tryToPrepare(prebuilt, literals, call)) return undefined;
  return (_, scope) => withOperands(call, scope, (args) => callPrebuilt(scope.kernel, prebuilt, call, args));
}

/** Imports the function. The checked build has its own copy, in which each load and store is checked. */
function nameOf(kernel: Kernel, prebuilt: PrebuiltFunction, operands: readonly Native[]): string {
  const { module } = kernel;
  kernel.provide('reserve_output', (run, bytes) => run.reserveText(roomForOutput(bytes >>> 0)));
  kernel.provide('enlarge_temporary', (run, site) => run.enlargeTemporary(site >>> 0));
  return module.once(prebuilt, () => {
    const own =
      kernel.code.isChecked && PREBUILT_SETS[prebuilt.set]?.find((each) => each.prebuilt.name === prebuilt.name);
    if (own) return defineFunction(module, own);
    const parameters = [i32(0), ...operands.flatMap(partsOf)];
    return module.importTyped(SET_PREFIX + prebuilt.set, prebuilt.name, parameters, partsOf(ZERO[prebuilt.result])[0]);
  });
}

function callPrebuilt(kernel: Kernel, prebuilt: PrebuiltFunction, call: Call, args: readonly SqlValue[]): SqlValue {
  const { code } = kernel;
  const { acceptsNull, yieldsNull } = call.operation;
  const { site, isPrepared } = siteOf(kernel, prebuilt, call, args);
  const operands = prebuilt.parameters.flatMap((kind, at) => {
    if (kind === 'constant') return [];
    const { native, isNull } = args[at];
    const zeros = partsOf(ZERO[kind]);
    return mapParts(convert(native, kind), (part, nth) =>
      isNull ? select(isNull, part.like(zeros[nth].build), part) : part,
    );
  });
  kernel.entry.hasSlowRows = true;
  kernel.countWork(operands.reduce<I32>((sum, each) => (each instanceof Text ? sum.add(each.length) : sum), i32(1)));
  if (acceptsNull) {
    const nulls = args.reduce((bits, { isNull }, at) => (isNull ? bits.or(isNull.shl(at)) : bits), i32(0));
    code.store(memory.i32(site, SITE.nulls), nulls);
  }

  const isNullable = Boolean(yieldsNull || acceptsNull);
  const result = new SqlVariable(code, prebuilt.name, exprElement(call), isNullable);
  const name = nameOf(kernel, prebuilt, operands);
  const status = memory.i32(site, SITE.status);
  const isLeft = code.variable('isLeft', isPrepared.not());
  const mayDecline = prebuilt.otherwise !== undefined || isPrepared.constant === undefined;
  code.when(isPrepared, () => {
    result.set({ native: callFunction(code, kernel.module, name, prebuilt, site, operands) });
    if (mayDecline || isNullable)
      code.when(status.value, () => {
        const reason = code.let('reason', status.value.sub(STATUS.declined));
        result.isNull?.set(i32(1));
        isLeft.set(reason.ge(0));
        code.store(status, i32(STATUS.value));
        if (prebuilt.refusals && !yieldsNull) kernel.attempt?.failed.jumpIf(reason.ltU(prebuilt.refusals));
      });
  });
  if (mayDecline) code.when(isLeft, () => result.set(callForRow(kernel, call, args)));
  return result;
}
