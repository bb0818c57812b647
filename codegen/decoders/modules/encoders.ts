import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { MappedScheme } from '../../../ir/formats/modules.ts';
import { contains, shift, spanning } from '../../../ir/range.ts';
import { MAX_SCALED } from '../../../storage/internal/encodings/modules/encoders.ts';
import { Lanes } from '../../lanes/lanes.ts';
import { addExact, asFloat, asI32, asInt, convert, type Native, numberInput } from '../../values/native.ts';
import { F64 } from '../../wasm/float.ts';
import { i32 } from '../../wasm/int.ts';
import { WasmValue } from '../../wasm/value.ts';
import { type Decoder, derivedElement, type FormatNode, runWise } from '../decoder.ts';

/** Emits the inverse of an encoder, given its parameter. */
type Inverse = (part: FormatNode<'mapped'>, parameter: Native) => Decoder;

/** The value is the parameter, and a range test is settled before the call. */
const omit: Inverse = ({ kernel, name, element, encoded }, value) => ({
  reader: () => () => value,
  valueRuns: () => () => ({ value, lastRow: i32(GROUP_ROWS) }),
  lanes:
    value instanceof WasmValue
      ? (_, bits) => Lanes.splat(kernel, name, element === 'f64' ? 'f64' : bits, value)
      : undefined,
  keepWhere: (_, test, mask) => kernel.code.when(test(value).not(), () => mask.clear()),
  keepRange(bounds, mask) {
    const fails = kernel.input(`${name}.outOfRange`, (run) =>
      Number(!contains(bounds(run), spanning(BigInt(encoded(run).parameter)))),
    );
    kernel.code.when(fails, () => mask.clear());
  },
});

/** Applies a function to each code, and another to each block of them. */
function mapping(codes: Decoder, decode: (code: Native) => Native, lanes: Decoder['lanes']): Decoder {
  return {
    ...runWise(codes, decode),
    reader() {
      const read = codes.reader();
      return (row) => decode(read(row));
    },
    lanes,
  };
}

/** A value is its code plus the base. A range test subtracts the base from its bounds, and never adds it. */
const subtract: Inverse = (part, base) => {
  const { kernel, name, element, encoded } = part;
  const codes = part.part('codes', derivedElement(element));
  const codeLanes = element === 'i128' ? undefined : codes.lanes;
  const { width } = part.format.parts[0];
  const hasFrame = codeLanes && part.widthsKnown && width !== undefined && width < 32 && !part.scheme.split;
  return {
    frame: hasFrame
      ? { base: asInt(base), range: spanning(0n, 2n ** BigInt(width) - 1n), offsets: codeLanes }
      : undefined,
    ...mapping(
      codes,
      (code) => addExact(kernel.code, convert(code, element), base),
      codeLanes &&
        ((block, bits) => {
          const lanes = codeLanes(block, bits);
          return lanes.zip(Lanes.splat(kernel, `${name}.base`, lanes.shape, asInt(base)), (a, b) => a.add(b));
        }),
    ),
    keepRange: (bounds, mask) => codes.keepRange((run) => shift(bounds(run), -BigInt(encoded(run).parameter)), mask),
  };
};

/**
 * SIMD128 converts no 64-bit integer to a double. But the doubles around this one are 1 apart, so adding a code to its
 * bits adds as much to its value.
 */
const [PIVOT_BITS] = new BigInt64Array(Float64Array.of(3 * MAX_SCALED).buffer);

const scale: Inverse = (part, factor) => {
  const { kernel, name } = part;
  const codes = part.part('codes', 'i64');
  const codeLanes = codes.lanes;
  const pivot = kernel.code.lanes(64, [PIVOT_BITS]);
  return mapping(
    codes,
    (code) => F64.from(asInt(code)).div(asFloat(factor)),
    codeLanes &&
      ((block) =>
        codeLanes(block, 64).zip(Lanes.splat(kernel, `${name}.factor`, 'f64', asFloat(factor)), (code, divisor) =>
          code.add(pivot).as('f64').sub(pivot).div(divisor),
        )),
  );
};

const narrow: Inverse = (part) => {
  const { code } = part.kernel;
  const codes = part.part('codes', 'i32');
  const codeLanes = codes.lanes;
  const upperHalf = code.lanes(8, [8, 9, 10, 11, 12, 13, 14, 15]);
  return mapping(
    codes,
    (bits) => F64.fromSingle(asI32(bits)),
    codeLanes &&
      ((block) => {
        const { vectors } = codeLanes(block, 32).pinned(code, 'singles');
        return new Lanes(vectors.flatMap((four) => [four.promoted(), four.swizzle(upperHalf).promoted()]));
      }),
  );
};

const INVERSES: Readonly<Record<MappedScheme['encoder'], Inverse>> = { omit, subtract, scale, narrow };

/** The decoder for the values that have codes. */
export function regularValues(part: FormatNode<'mapped'>): Decoder {
  const { kernel, name, element, encoded, scheme } = part;
  return INVERSES[scheme.encoder](
    part,
    numberInput(kernel, element, `${name}.${scheme.parameters}`, (run) => encoded(run).parameter),
  );
}
