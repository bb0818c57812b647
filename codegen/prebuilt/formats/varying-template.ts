import { FILL_TEMPLATE, FILLING, FILLING_STEP } from '../../../ir/functions/templates/varying-template.ts';
import { MAX_BUILT_LENGTH } from '../../../ir/long-text.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import {
  byteAt,
  doubleOfKey,
  firstControl,
  readEscaped,
  readInteger,
  readWide,
  skipElements,
} from '../../values/elements.ts';
import { Text } from '../../values/native.ts';
import { skipCharacters } from '../../values/text-routines.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isLetter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Output } from '../output.ts';
import type { Site } from '../site.ts';
import { signedInBase } from './bytes.ts';
import { loadDouble, loadNumeral } from './numeral.ts';
import { appendAligned, appendNumeral } from './printf.ts';

type Step = Record<(typeof FILLING_STEP)[number], I32>;

function appendText(site: Site, output: Output, step: Step, element: I32, fields: Text): void {
  const start = site.temporary(fields.length);
  const end = site.code.variable('end', site.call(readEscaped, start, element.add(1)));
  site.code.when(step.precision.ge(0), () => end.set(site.call(skipCharacters, start, end, step.precision)));
  appendAligned(site, output, new Text(start, end.sub(start)), step.width);
}

function appendNumber(site: Site, output: Output, step: Step, element: I32): void {
  const { code } = site;
  const digits = code.let('digits', element.add(1));
  const close = firstControl(code, digits);
  const number = code.let('number', close.add(1));
  code.when(step.kind.eq(FILLING.numeral), () => loadNumeral(site, new Text(digits, close.sub(digits))));
  code.when(step.kind.eq(FILLING.integer), () =>
    loadNumeral(site, signedInBase(site, readWide(code, number), step.base)),
  );
  code.when(step.kind.eq(FILLING.float), () => {
    // Only the text tells -0 from 0.
    const magnitude = code.let('magnitude', doubleOfKey(site.call(readInteger, number)).apply('abs'));
    loadDouble(site, select(byteAt(digits).eq(byteOf('-')), magnitude.apply('neg'), magnitude));
  });
  const before = code.let('before', output.length);
  appendNumeral(site, output, step.style, step.width, step.precision);
  code.when(step.inCapitals, () =>
    code.for('byte', output.start.add(before), output.at, 1, (at) =>
      code.when(isLetter(byteAt(at)), () => code.store(memory.u8(at), byteAt(at).and(~0x20))),
    ),
  );
}

export const fillTemplate = implement({ prebuilt: FILL_TEMPLATE }, (site, [, fields]) => {
  const { code, constants: program } = site;
  const stepsEnd = code.let('stepsEnd', memory.i32(program).value);
  site.returnNull(stepsEnd.eq(4));
  const output = site.output();
  code.for('step', 4, stepsEnd, 4 * FILLING_STEP.length, (offset) => {
    const address = code.address('step', program.add(offset));
    const step = Object.fromEntries(FILLING_STEP.map((name, at) => [name, memory.i32(address, 4 * at).value])) as Step;
    const appendValue = () => {
      const element = site.call(skipElements, fields.address, fields.end, step.field);
      site.returnNull(byteAt(element).eq(HEADER.null));
      code.when(
        step.kind.eq(FILLING.text),
        () => appendText(site, output, step, element, fields),
        () => appendNumber(site, output, step, element),
      );
    };
    code.when(
      step.kind.eq(FILLING.verbatim),
      () => output.append(new Text(program.add(step.field), step.width)),
      appendValue,
    );
    site.returnNull(output.length.gtU(MAX_BUILT_LENGTH));
  });
  return output.finish();
});
