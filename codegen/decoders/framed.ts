import { asInt, convert } from '../values/native.ts';
import { Vec } from '../wasm/vec.ts';
import { type Decoder, derivedElement, type FormatNode, fullShape } from './decoder.ts';
import { patched } from './modules/split.ts';
import { fromPrevious } from './modules/steps.ts';

/** A value is its piece's base plus its own code. */
function fromBase(part: FormatNode<'framed'>): Decoder {
  const { code } = part.kernel;
  const element = derivedElement(part.element);
  const [codes, bases] = [part.part('codes', element), part.part('bases', element)];
  const shift = Math.log2(part.scheme.tokenizer.values);
  const codeLanes = part.element === 'i128' ? undefined : codes.lanes;
  return {
    reader() {
      const [own, base] = [codes.reader(), bases.reader()];
      return (row) => convert(asInt(own(row)).add(asInt(base({ base: row.base.shrU(shift) }))), part.element);
    },
    lanes:
      codeLanes &&
      ((block, bits) => {
        const lanes = codeLanes(block, fullShape(element, bits));
        const base = asInt(bases.reader()({ base: block.shrU(shift) }));
        const added = code.let(`${part.name}.base`, Vec.splat(lanes.shape, base.to(lanes.shape === 64 ? 64 : 32)));
        return lanes.map((vector) => vector.add(added));
      }),
  };
}

/** The values that follow from codes, and the exceptions on top if there is a split. */
export function framed(part: FormatNode<'framed'>): Decoder {
  const regular = (part.scheme.parameters === 'previous' ? fromPrevious : fromBase)(part);
  return part.scheme.split ? patched(part, regular) : regular;
}
