import type { Datum, Scalar } from '../scalar.ts';
import { ROW, rowBytes, STATUS } from './abi.ts';
import { readField, writeField } from './fields.ts';
import type { PrebuiltFunction, Preparation } from './function.ts';
import { PrivateMemory } from './private-memory.ts';

export interface Declined {
  readonly reason: number;
}

/** What a function makes of one row: a value of its result's kind, NULL, or its reason for declining. */
export type Outcome = Datum | null | Declined;

export const isDeclined = (outcome: Outcome): outcome is Declined => typeof outcome === 'object' && outcome !== null;

/** For a function that has no `prepare`. */
export const NO_PREPARATION: Preparation = {};

/** Applies a function to one row. */
export const callOnce = (prebuilt: PrebuiltFunction, preparation: Preparation, operands: readonly Scalar[]): Outcome =>
  PrivateMemory.use(preparation, (memory, site) => {
    const { words } = memory;
    const size = rowBytes(operands.length);
    const record = memory.take(size);
    let nulls = 0;
    for (let at = 0; at < operands.length; at++) {
      const kind = prebuilt.parameters[at];
      if (operands[at] === null) nulls |= 1 << at;
      if (kind !== 'constant') writeField(memory, record + ROW.operands + at * ROW.operandBytes, kind, operands[at]);
    }
    words[(record + ROW.nulls) >> 2] = nulls;
    words[(record + ROW.status) >> 2] = STATUS.value;
    memory.exported(prebuilt, true)(site, record, record + size);
    const status = words[(record + ROW.status) >> 2];
    if (status === STATUS.value) return readField(memory, record + ROW.result, prebuilt.result);
    return status === STATUS.null ? null : { reason: status - STATUS.declined };
  });
