/** Buffers that other threads can read. They are reused, because they are slow to make and are freed late. */
export class SharedBuffers {
  private readonly spares: SharedArrayBuffer[] = [];

  /** A buffer of at least this size. The pages that it has to spare cost nothing until they are used. */
  take(size: number): SharedArrayBuffer {
    const [spare] = this.spares.splice(
      this.spares.findLastIndex(({ byteLength }) => byteLength >= size),
      1,
    );
    return spare && spare.byteLength >= size ? spare : new SharedArrayBuffer(2 * size);
  }

  giveBack(buffer: SharedArrayBuffer): void {
    this.spares.push(buffer);
  }
}
