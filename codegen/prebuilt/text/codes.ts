import { ASCII, CHR } from '../../../ir/functions/scalar/text-codes.ts';
import { i32 } from '../../wasm/int.ts';
import { putCharacter, readCharacter } from '../characters.ts';
import { implement } from '../definition.ts';

const ascii = implement(ASCII, ({ code }, [text]) => {
  code.when(text.length.not(), () => code.return(i32(0)));
  return readCharacter(code, code.variable('at', text.address));
});

const chr = implement(CHR, (site, [point]) => {
  const isSurrogate = point.shrU(11).eq(0xd800 >> 11);
  site.decline(point.sub(1).geU(0x10ffff).or(isSurrogate));
  const output = site.output();
  output.reserve(4);
  putCharacter(site.code, output, point);
  return output.finish();
});

export const CODE_FUNCTIONS = [ascii, chr];
