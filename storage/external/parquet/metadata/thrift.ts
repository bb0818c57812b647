/** The bytes end before the value does. More of them may mend that. */
export class CutShort extends Error {
  constructor() {
    super('its metadata is cut short');
  }
}

const [TRUE, FALSE, BYTE, I16, I64, DOUBLE] = [1, 2, 3, 4, 6, 7];
const [BINARY, LIST, SET, MAP, STRUCT] = [8, 9, 10, 11, 12];

/** Deeper than any of Parquet's structures, and shallow enough for the stack. */
const MAX_DEPTH = 32;

/**
 * A cursor in Thrift's compact protocol, in which Parquet keeps its metadata. It builds nothing for what is passed
 * over, so a footer can stay as bytes and be read a chunk at a time.
 */
export class ThriftReader {
  /** Of the value at the cursor. */
  #type = STRUCT;

  constructor(
    private readonly source: Uint8Array,
    public offset = 0,
  ) {}

  /** Calls `visit` at each field of a struct. A field that it does not read is skipped. */
  struct(visit: (id: number) => void): void {
    this.#expect(this.#type === STRUCT);
    for (let id = 0, head = this.#byte(); head !== 0; head = this.#byte()) {
      id = head >> 4 ? id + (head >> 4) : this.#zigzag();
      const { offset } = this;
      this.#type = head & 15;
      visit(id);
      if (this.offset === offset) this.#skip(head & 15, 0);
    }
  }

  /** Calls `visit` at each element of a list. An element that it does not read is skipped. */
  each(visit: (index: number) => void): void {
    this.#expect(this.#type === LIST);
    const head = this.#byte();
    for (let index = 0, count = this.#count(head); index < count; index++) {
      const { offset } = this;
      this.#type = Math.max(BYTE, head & 15);
      visit(index);
      if (this.offset === offset) this.#skip(Math.max(BYTE, head & 15), 0);
    }
  }

  list<Element>(read: () => Element): Element[] {
    const elements: Element[] = [];
    this.each(() => elements.push(read()));
    return elements;
  }

  get isAtInteger(): boolean {
    return this.#type >= I16 && this.#type <= I64;
  }

  /** One beyond 2^53 is rounded, which no sound size or count is. */
  integer(): number {
    this.#expect(this.isAtInteger);
    return this.#zigzag();
  }

  /** A field has it in its type, and an element of a list in a byte. */
  boolean(): boolean {
    this.#expect(this.#type >= TRUE && this.#type <= BYTE);
    return (this.#type === BYTE ? this.#byte() : this.#type) === TRUE;
  }

  binary(): Uint8Array {
    this.#expect(this.#type === BINARY);
    const length = this.#varint();
    this.#advance(length);
    return this.source.subarray(this.offset - length, this.offset);
  }

  /** The value at the cursor, still encoded. */
  encoded(): Uint8Array {
    const start = this.offset;
    this.#skip(this.#type, 0);
    return this.source.subarray(start, this.offset);
  }

  #expect(holds: boolean): void {
    if (!holds) throw new Error('its metadata is malformed');
  }

  #advance(length: number): void {
    this.offset += length;
    if (this.offset > this.source.length) throw new CutShort();
  }

  #byte(): number {
    if (this.offset >= this.source.length) throw new CutShort();
    return this.source[this.offset++];
  }

  #varint(): number {
    for (let value = 0, weight = 1; ; weight *= 128) {
      const byte = this.#byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
      this.#expect(weight < 2 ** 63);
    }
  }

  #zigzag(): number {
    const folded = this.#varint();
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  }

  #count(head: number): number {
    return head >> 4 === 15 ? this.#varint() : head >> 4;
  }

  #skip(type: number, depth: number): void {
    this.#expect(type >= TRUE && type <= STRUCT && depth < MAX_DEPTH);
    if (type <= FALSE) return;
    if (type === BYTE || type === DOUBLE) this.#advance(type === BYTE ? 1 : 8);
    else if (type <= I64) this.#varint();
    else if (type === BINARY) this.#advance(this.#varint());
    else if (type === LIST || type === SET) {
      const head = this.#byte();
      for (let left = this.#count(head); left > 0; left--) this.#skip(Math.max(BYTE, head & 15), depth + 1);
    } else if (type === MAP) {
      const count = this.#varint();
      const types = count > 0 ? this.#byte() : 0;
      for (let i = 0; i < 2 * count; i++) this.#skip(Math.max(BYTE, i % 2 ? types & 15 : types >> 4), depth + 1);
    } else {
      for (let head = this.#byte(); head !== 0; head = this.#byte()) {
        if (head >> 4 === 0) this.#varint();
        this.#skip(head & 15, depth + 1);
      }
    }
  }
}
