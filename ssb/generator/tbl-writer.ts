const BAR = 0x7c;
const NEWLINE = 0x0a;
const ZERO = 0x30;

const CHUNK_BYTES = 1 << 20;
/** Room for the rows that are written between two looks at `isFull`. */
const SLACK_BYTES = 1 << 12;

/** Writes rows of a `.tbl` file straight into bytes, since joining strings would take most of the generator's time. */
export class TblWriter {
  private readonly bytes = new Uint8Array(CHUNK_BYTES + SLACK_BYTES);
  private length = 0;

  get isFull(): boolean {
    return this.length >= CHUNK_BYTES;
  }

  /** Writes a row of ASCII texts and whole numbers that are not negative. */
  row(fields: readonly (string | number)[]): void {
    for (const field of fields) {
      if (typeof field === 'string') this.text(field);
      else this.integer(field);
      this.bytes[this.length++] = BAR;
    }
    this.bytes[this.length++] = NEWLINE;
  }

  /** Hands over what has been written, and starts afresh. */
  take(): Uint8Array {
    const chunk = this.bytes.slice(0, this.length);
    this.length = 0;
    return chunk;
  }

  private text(text: string): void {
    for (let i = 0; i < text.length; i++) this.bytes[this.length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  private integer(value: number): void {
    let digits = 1;
    for (let bound = 10; bound <= value; bound *= 10) digits++;
    for (let rest = value, at = this.length + digits - 1; at >= this.length; at--) {
      const higher = Math.floor(rest / 10);
      this.bytes[at] = ZERO + rest - higher * 10;
      rest = higher;
    }
    this.length += digits;
  }
}
