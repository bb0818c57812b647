import { DAMAGE } from '../../../storage/kernels/codecs.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { type ModuleBuilder, routine } from '../../wasm/module.ts';
import { copyLiteral, copyMatch } from './copies.ts';

/**
 * The place of a decompressor in its input and its output. Its quick path may pass the end of either by one short
 * element, and is found out afterwards. The methods here take any length, and check it first.
 */
export class Decompression {
  readonly from: Variable<I32>;
  readonly to: Variable<I32>;
  readonly inputEnd: I32;
  readonly outputEnd: I32;
  /** The first byte that a match may copy. */
  readonly window: I32;

  constructor(
    private readonly code: Code,
    [from, length, to, size, history]: readonly I32[],
  ) {
    this.from = code.variable('at', from);
    this.to = code.variable('out', to);
    this.inputEnd = code.let('inputEnd', from.add(length));
    this.outputEnd = code.let('outputEnd', to.add(size));
    this.window = code.let('window', to.sub(history));
  }

  /** Repeats for as long as there is input, and the output has not passed its end. */
  eachElement(body: () => void): void {
    this.code.while('each_element', this.from.ltU(this.inputEnd).and(this.to.leU(this.outputEnd)), body);
  }

  failIf(condition: I32, damage: keyof typeof DAMAGE): void {
    this.code.when(condition, () => this.code.return(i32(DAMAGE[damage])));
  }

  checkEnds(): void {
    this.failIf(this.from.gtU(this.inputEnd), 'cutShort');
    this.failIf(this.to.gtU(this.outputEnd), 'tooLong');
  }

  /** Whether a distance is 0, or leads to before the window. */
  isOutside(distance: I32): I32 {
    return distance.sub(1).geU(this.to.sub(this.window));
  }

  literal(length: I32): void {
    const { code, from, to } = this;
    this.checkEnds();
    this.failIf(length.gtU(this.inputEnd.sub(from)), 'cutShort');
    this.failIf(length.gtU(this.outputEnd.sub(to)), 'tooLong');
    copyLiteral(code, to, from, length);
    from.set(from.add(length));
    to.set(to.add(length));
  }

  /** The output must not have passed its end. */
  match(distance: I32, length: I32): void {
    const { code, to } = this;
    this.failIf(this.isOutside(distance), 'badDistance');
    this.failIf(length.gtU(this.outputEnd.sub(to)), 'tooLong');
    copyMatch(code, to, distance, length);
    to.set(to.add(length));
  }
}

/** A kernel whose `body` reads the input to its end. */
export const decompressor = (name: string, body: (code: Code, place: Decompression, module: ModuleBuilder) => void) =>
  routine(name, ['from', 'length', 'to', 'size', 'history'], (code, args, module) => {
    const place = new Decompression(code, args);
    body(code, place, module);
    place.checkEnds();
    return place.to.sub(args[2]);
  });
