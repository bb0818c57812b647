import { rmSync } from 'node:fs';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const paths = new Set<string>();

/**
 * Has a file or folder removed if the process ends before the returned function is called.
 *
 * The host's way with signals stays as it is. While it listens for one, nothing here does, and the files go when it
 * exits. While it does not, the signal would end the process, and still does, once the files are gone.
 */
export function removeAtExit(path: string): () => void {
  if (paths.size === 0) process.on('exit', removeAll).on('newListener', onAdding).on('removeListener', onRemoved);
  paths.add(path);
  standIn();
  return () => forget(path);
}

function forget(path: string): void {
  if (!paths.delete(path) || paths.size > 0) return;
  process.off('exit', removeAll).off('newListener', onAdding).off('removeListener', onRemoved);
  standIn();
}

function removeAll(): void {
  for (const path of paths) {
    try {
      rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      // The process is ending, and must end in the way that it was going to.
    }
    forget(path);
  }
}

function endBy(signal: NodeJS.Signals): void {
  removeAll();
  // Windows can receive SIGHUP, but not send it.
  process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal);
}

/** Listens for just those signals that nobody else does. */
function standIn(): void {
  for (const signal of SIGNALS) {
    const listeners = process.listeners(signal);
    if (paths.size > 0 && listeners.length === 0) process.on(signal, endBy);
    else if (paths.size === 0 || listeners.length > 1) process.off(signal, endBy);
  }
}

/** The listener is not there yet, and Node stops catching a signal that has none even for a moment. */
const onAdding = (): void => queueMicrotask(standIn);

/** At once, as a host that removes its listener may go on to raise the signal again. */
function onRemoved(_event: string, listener: unknown): void {
  if (listener !== endBy) standIn();
}
