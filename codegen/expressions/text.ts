import type { Call } from '../../ir/expressions/expression.ts';
import { CONCAT, LENGTH, SLICE } from '../../ir/expressions/primitives/text.ts';
import { asI32, asText, type SqlValue, Text } from '../values/native.ts';
import { allocateText } from '../values/text.ts';
import { countCharacters, skipCharacters } from '../values/text-routines.ts';
import type { Scope } from './scope.ts';
import { strict } from './strict.ts';

export function emitText(call: Call, scope: Scope): SqlValue | undefined {
  const { kernel } = scope;
  const { code } = kernel;
  switch (call.operation) {
    case LENGTH:
      return strict(call, scope, false, ([text]) =>
        kernel.call(countCharacters, asText(text).address, asText(text).length),
      );
    case SLICE:
      return strict(call, scope, false, ([text, skip, take]) => {
        const { address, end } = asText(text);
        const start = kernel.call(skipCharacters, address, end, asI32(skip).max(0));
        return new Text(start, kernel.call(skipCharacters, start, end, asI32(take).max(0)).sub(start));
      });
    case CONCAT:
      return strict(call, scope, false, (args) => {
        const [a, b] = args.map(asText);
        const length = code.let('length', a.length.add(b.length));
        const address = allocateText(kernel, length);
        code.copyBytes(address, a.address, a.length);
        code.copyBytes(address.add(a.length), b.address, b.length);
        return new Text(address, length);
      });
    default:
      return undefined;
  }
}
