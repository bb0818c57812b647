import { Text } from '../../values/native.ts';
import type { Variable } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';
import type { Site } from '../site.ts';
import { ABSENT, behindValue, findElement, findMember, peek, UNDECIDED } from './navigation.ts';

/** A place in a document, which a function moves from a value to one of its children. */
export class Cursor {
  readonly at: Variable<I32>;
  readonly end: I32;

  constructor(
    private readonly site: Site,
    json: Text,
  ) {
    this.at = site.code.variable('at', json.address);
    this.end = site.code.address('end', json.end);
  }

  /** The first byte of the value. */
  peek(): I32 {
    return peek(this.site.code, this.at, this.end);
  }

  toMember(key: Text, takesLast: I32): void {
    this.at.set(this.site.call(findMember, this.at, this.end, key.address, key.length, takesLast));
    this.site.returnNull(this.at.eq(ABSENT));
    this.site.decline(this.at.eq(UNDECIDED));
  }

  toElement(index: I32): void {
    this.at.set(this.site.call(findElement, this.at, this.end, index));
    this.site.returnNull(this.at.eq(ABSENT));
  }

  value(): Text {
    this.peek();
    return new Text(this.at, this.site.call(behindValue, this.at, this.end).sub(this.at));
  }
}
