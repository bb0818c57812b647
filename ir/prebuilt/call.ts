import { expected } from '../errors.ts';
import type { Call } from '../expressions/expression.ts';
import { isWide, type Scalar } from '../scalar.ts';
import { ROW, rowBytes, STATUS } from './abi.ts';
import { readFields, writeFields } from './fields.ts';
import { isPreparedOnce, keysOf, type PrebuiltFunction, preparationOf } from './function.ts';
import { PrivateMemory } from './private-memory.ts';

type OperandReader = (position: number, row: number) => Scalar;

/** Rows go to the code in slices of about this much text, which stays in the cache. */
const [SLICE_LENGTH, SLICE_ROWS] = [2 ** 15, 1024];

/** Some rows that the code is called for, and their operands by position. */
interface Slice {
  readonly rows: number[];
  readonly operands: Scalar[][];
}

/** The result's `end` is the row to go on with. */
function sliceFrom(call: Call, first: number, end: number, operandAt: OperandReader): Slice & { end: number } {
  const isStrict = !call.operation.acceptsNull;
  const rows: number[] = [];
  const operands = call.args.map((): Scalar[] => []);
  let row = first;
  for (let length = 0; row < end && length < SLICE_LENGTH; row++) {
    let isSkipped = false;
    for (let at = 0; at < operands.length; at++) {
      const value = operandAt(at, row);
      operands[at][rows.length] = value;
      if (typeof value === 'string') length += value.length;
      else isSkipped ||= isStrict && value === null;
    }
    if (!isSkipped) rows.push(row);
  }
  for (const values of operands) values.length = rows.length;
  return { rows, operands, end: row };
}

/** Splits a slice into those whose rows have the same preparation. */
function byPreparation(prebuilt: PrebuiltFunction, { rows, operands }: Slice): Slice[] {
  const slices: Slice[] = [];
  interface Branch {
    readonly next: Map<Scalar, Branch>;
    slice?: Slice;
  }
  const root: Branch = { next: new Map() };
  for (const [at, row] of rows.entries()) {
    const values = operands.map((each) => each[at]);
    let branch = root;
    for (const key of keysOf(prebuilt, values)) {
      const next = branch.next.get(key) ?? { next: new Map() };
      branch.next.set(key, next);
      branch = next;
    }
    if (!branch.slice) {
      branch.slice = { rows: [], operands: operands.map(() => []) };
      slices.push(branch.slice);
    }
    branch.slice.rows.push(row);
    for (let nth = 0; nth < values.length; nth++) branch.slice.operands[nth].push(values[nth]);
  }
  return slices;
}

/** The status and the value of each row of a slice. */
function run(memory: PrivateMemory, site: number, prebuilt: PrebuiltFunction, { rows, operands }: Slice) {
  const { view } = memory;
  const [count, stride] = [rows.length, rowBytes(operands.length)];
  const records = memory.take(count * stride);
  for (let row = 0, record = records; row < count; row++, record += stride) {
    let nulls = 0;
    for (let at = 0; at < operands.length; at++) if (operands[at][row] === null) nulls |= 1 << at;
    view.setInt32(record + ROW.nulls, nulls, true);
    view.setInt32(record + ROW.status, STATUS.value, true);
  }
  for (const [at, kind] of prebuilt.parameters.entries()) {
    const first = records + ROW.operands + at * ROW.operandBytes;
    if (kind !== 'constant') writeFields(memory, { first, stride, count }, kind, operands[at]);
  }
  memory.exported(prebuilt, true)(site, records, records + count * stride);
  const statuses = rows.map((_, row) => {
    const record = records + row * stride;
    const status = view.getInt32(record + ROW.status, true);
    if (status !== STATUS.value) view.setFloat64(record + ROW.result, 0);
    return status;
  });
  return { statuses, values: readFields(memory, { first: records + ROW.result, stride, count }, prebuilt.result) };
}

/** Applies a function to some rows. */
export function callPrebuilt(
  prebuilt: PrebuiltFunction,
  call: Call,
  count: number,
  operandAt: OperandReader,
): Scalar[] {
  const { result, name, otherwise } = prebuilt;
  const spell = result === 'text' || result === 'f64' ? undefined : isWide(call.type) ? BigInt : Number;
  const results = new Array<Scalar>(count).fill(null);
  const answer = (slice: Slice) => {
    const { rows, operands } = slice;
    const operandsOf = (at: number) => operands.map((values) => values[at]);
    const preparation = preparationOf(prebuilt, keysOf(prebuilt, operandsOf(0)), call);
    const outcome = preparation && PrivateMemory.use(preparation, (memory, site) => run(memory, site, prebuilt, slice));
    for (let at = 0; at < rows.length; at++) {
      const status = outcome?.statuses[at] ?? STATUS.declined;
      if (outcome && status === STATUS.value)
        results[rows[at]] = spell ? spell(outcome.values[at]) : outcome.values[at];
      else if (status >= STATUS.declined)
        results[rows[at]] = expected(otherwise, `answer to what ${name} declines`)(
          operandsOf(at),
          status - STATUS.declined,
          call,
        );
    }
  };
  const isUniform = count === 1 || isPreparedOnce(prebuilt, call);
  for (let done = 0; done < count; ) {
    const slice = sliceFrom(call, done, Math.min(count, done + SLICE_ROWS), operandAt);
    done = slice.end;
    if (slice.rows.length > 0) (isUniform ? [slice] : byPreparation(prebuilt, slice)).forEach(answer);
  }
  return results;
}
