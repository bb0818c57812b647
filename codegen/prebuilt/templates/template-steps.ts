import { type Part, PROGRAM, placeOf, STEP } from '../../../ir/functions/templates/template-program.ts';
import { Text } from '../../values/native.ts';
import type { I32 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import type { Site } from '../site.ts';

/** One step of a template's program, as the code sees it. */
export interface CurrentStep {
  field(name: keyof typeof STEP): I32;
  readonly part: MemoryCell<I32>;
  word(position: I32): Text;
}

export const partOf = (site: Site, part: Part): MemoryCell<I32> => memory.i32(site.scratch, placeOf(part));

export const settingOf = (site: Site, nth: number): I32 => memory.i32(site.constants, PROGRAM.settings + 4 * nth).value;

export function eachStep(site: Site, visit: (step: CurrentStep) => void): void {
  const { code, constants: program } = site;
  const end = code.let('stepsEnd', memory.i32(program, PROGRAM.stepsEnd).value);
  code.for('step', PROGRAM.steps, end, STEP.size, (offset) => {
    const step = code.address('step', program.add(offset));
    const field = (name: keyof typeof STEP) => memory.i32(step, STEP[name]).value;
    visit({
      field,
      part: memory.i32(site.scratch.add(field('part'))),
      word(position) {
        const entry = code.address('entry', program.add(field('words').add(position.shl(3))));
        return new Text(
          code.address('word', program.add(memory.i32(entry).value)),
          code.let('length', memory.i32(entry, 4).value),
        );
      },
    });
  });
}
