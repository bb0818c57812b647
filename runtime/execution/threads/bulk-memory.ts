/** Bulk work on the memory, which the library does, so that any thread can. */
export interface BulkOperations {
  copy(from: number, to: number, bytes: number): void;
  zero(address: number, bytes: number): void;
  unite(from: number, to: number, bytes: number): void;
  rehash(from: number, bytes: number, to: number, shift: number): void;
}

export type BulkOperation = keyof BulkOperations;

export const BULK_OPERATION_NAMES: readonly BulkOperation[] = ['copy', 'zero', 'unite', 'rehash'];

export function runBulkOperation(library: WebAssembly.Exports, name: BulkOperation, args: readonly number[]): void {
  (library[name] as (...args: number[]) => void)(...args);
}
