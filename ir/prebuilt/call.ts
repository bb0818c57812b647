import type { Call, Expr } from '../expressions/expression.ts';
import { exactScalar, type Scalar } from '../scalar.ts';
import { familyOf } from '../types.ts';
import { ROW, rowBytes, STATUS } from './abi.ts';
import { copyFields, type Fields, readFields, writeFields } from './fields.ts';
import { batchedFunctionOf, isPreparedOnce, keysOf, type PrebuiltFunction, preparationOf } from './function.ts';
import { answerOtherwise, scalarFormOf } from './operation.ts';
import { PrivateMemory } from './private-memory.ts';
import { gather, groupedBy, type Input, slicesOf, type Values } from './slices.ts';

/** A call whose operands come from JavaScript, or from other calls whose results never leave WebAssembly. */
interface Application {
  readonly prebuilt: PrebuiltFunction;
  readonly acceptsNull: boolean;
  readonly operands: readonly (Input | Application)[];
}

/** A fused operand is computed anew for each call that shares it, so fusion has to end somewhere. */
const MAX_FUSED_DEPTH = 4;

/** The function of a call that gives a value whenever its operands have one, and so can be fused with its reader. */
function fusibleFunctionOf(call: Call): PrebuiltFunction | undefined {
  const { acceptsNull, yieldsNull, volatile } = call.operation;
  const prebuilt = batchedFunctionOf(call);
  return acceptsNull || yieldsNull || volatile || prebuilt?.prepare || prebuilt?.otherwise ? undefined : prebuilt;
}

function applicationOf(
  prebuilt: PrebuiltFunction,
  call: Call,
  valuesOf: (operand: Expr) => Values,
  depth = 0,
): Application {
  const { acceptsNull = false } = call.operation;
  const operands = call.args.map((operand, at) => {
    if (operand.kind === 'literal') return { values: [operand.value], isConstant: true };
    if (operand.kind === 'call' && depth < MAX_FUSED_DEPTH && !acceptsNull) {
      const inner = fusibleFunctionOf(operand);
      if (inner?.result === prebuilt.parameters[at]) return applicationOf(inner, operand, valuesOf, depth + 1);
    }
    return { values: valuesOf(operand), isConstant: false };
  });
  return { prebuilt, acceptsNull, operands };
}

const inputsOf = ({ operands }: Application): Input[] =>
  operands.flatMap((operand) => ('prebuilt' in operand ? inputsOf(operand) : operand));

/** Fills a record for each row, has the code go through them, and returns the fields of the results. */
function run(
  memory: PrivateMemory,
  site: number,
  { prebuilt, acceptsNull, operands }: Application,
  rows: number[],
): Fields {
  const [count, stride] = [rows.length, rowBytes(operands.length)];
  const records = memory.take(count * stride);
  memory.bytes.fill(0, records, records + count * stride);
  for (const [at, operand] of operands.entries()) {
    const kind = prebuilt.parameters[at];
    const fields = { first: records + ROW.operands + at * ROW.operandBytes, stride, count };
    if ('prebuilt' in operand) {
      copyFields(memory, run(memory, site, operand, rows), fields);
      continue;
    }
    const { values, isConstant } = operand;
    const given = isConstant ? [values[0]] : gather(values, rows);
    if (acceptsNull && given.includes(null))
      for (let nth = 0; nth < count; nth++)
        if (isConstant || given[nth] === null) memory.words[(records + nth * stride + ROW.nulls) >> 2] |= 1 << at;
    if (kind === 'constant') continue;
    writeFields(memory, { ...fields, count: given.length }, kind, given);
    if (isConstant) copyFields(memory, { ...fields, stride: 0 }, fields);
  }
  memory.exported(prebuilt, true)(site, records, records + count * stride);
  return { first: records + ROW.result, stride, count };
}

/** The value of each row, and the statuses of those that have none. */
function outcomesIn(memory: PrivateMemory, results: Fields, { result }: PrebuiltFunction) {
  const [{ words }, { first, stride, count }] = [memory, results];
  const statuses = new Map<number, number>();
  for (let nth = 0, field = first; nth < count; nth++, field += stride) {
    const status = words[(field - ROW.result + ROW.status) >> 2];
    if (status === STATUS.value) continue;
    statuses.set(nth, status);
    words.fill(0, field >> 2, (field >> 2) + 2);
  }
  return { statuses, values: readFields(memory, results, result) };
}

/** Applies a function to some rows. `valuesOf` is asked about the operands, or about theirs. */
export function callPrebuilt(
  prebuilt: PrebuiltFunction,
  call: Call,
  count: number,
  valuesOf: (operand: Expr) => Values,
): Scalar[] {
  const application = applicationOf(prebuilt, call, valuesOf);
  const scalarAt = (operand: Expr, row: number): Scalar => {
    const value = operand.kind === 'literal' ? operand.value : valuesOf(operand)[row];
    return typeof value === 'number' && familyOf(operand.type) === 'exact' ? exactScalar(operand.type, value) : value;
  };
  const isKey = (at: number) => prebuilt.parameters[at] === 'constant' || at === prebuilt.periodic;
  const operandsAt = (row: number, isWanted = (_at: number) => true) =>
    call.args.map((each, at) => (isWanted(at) ? scalarAt(each, row) : null));
  const keysAt = (row: number) => keysOf(prebuilt, operandsAt(row, isKey));
  const decline = (row: number, reason: number) => answerOtherwise(prebuilt, operandsAt(row), reason, call);
  const asScalar = scalarFormOf(prebuilt, call);
  const results = new Array<Scalar>(count).fill(null);
  const answer = (rows: number[]) => {
    const preparation = preparationOf(prebuilt, keysAt(rows[0]), call);
    if (!preparation) {
      for (const row of rows) results[row] = decline(row, 0);
      return;
    }
    const { statuses, values } = PrivateMemory.use(preparation, (memory, site) =>
      outcomesIn(memory, run(memory, site, application, rows), prebuilt),
    );
    if (asScalar) for (let nth = 0; nth < rows.length; nth++) values[nth] = asScalar(values[nth]);
    for (let nth = 0; nth < rows.length; nth++) results[rows[nth]] = values[nth];
    for (const [nth, status] of statuses)
      results[rows[nth]] = status === STATUS.null ? null : decline(rows[nth], status - STATUS.declined);
  };
  const isUniform = isPreparedOnce(prebuilt, call);
  for (const rows of slicesOf(inputsOf(application), count, !application.acceptsNull))
    (isUniform ? [rows] : groupedBy(rows, keysAt)).forEach(answer);
  return results;
}
