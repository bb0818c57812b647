import type { TextBuilder } from '../segments/text-builder.ts';
import type { FieldBytes, QuickParser } from './quick-parser.ts';

/** Copies ASCII text that has no escape to undo and is short enough for its column. */
export class QuickTexts implements QuickParser {
  private readonly builder: TextBuilder;
  private readonly escaper: number;
  private readonly maxLength: number;

  constructor(builder: TextBuilder, escaper: number, maxLength = 2 ** 30 - 1) {
    this.builder = builder;
    this.escaper = escaper;
    this.maxLength = maxLength;
  }

  add({ bytes }: FieldBytes, start: number, end: number): boolean {
    if (end - start > this.maxLength) return false;
    const { builder, escaper } = this;
    let to = builder.reserve(end - start);
    const target = builder.bytes;
    for (let from = start; from < end; from++) {
      const byte = bytes[from];
      if ((byte - 1) >>> 0 >= 0x7f || byte === escaper) return false;
      target[to++] = byte;
    }
    builder.endValue(to);
    return true;
  }
}
