/** A flag in shared memory, since a worker that is running a task reads no messages. */
export class Cancellation {
  private readonly flag: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(4)) {
    this.flag = new Int32Array(buffer);
  }

  get isRequested(): boolean {
    return Atomics.load(this.flag, 0) === 1;
  }

  request(): void {
    Atomics.store(this.flag, 0, 1);
  }

  /** Throws once it has been requested. */
  check(): void {
    if (this.isRequested) throw new Error('the task was cancelled');
  }
}
