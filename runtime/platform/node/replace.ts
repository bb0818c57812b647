import fs, { type Stats } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { codeOf } from './errors.ts';
import { syncFolder } from './file.ts';
import { removeAtExit } from './leftovers.ts';

const COPY_BYTES = 1 << 20;

/** A temporary file that collects the new contents. */
interface DraftFile {
  readonly path: string;
  readonly descriptor: number;
  discard(): void;
}

/**
 * Gives a file new contents once they are complete, so that a failure until then leaves the old ones. A draft takes
 * the file's place if it can pass for it, and is otherwise copied into it. `path` is no symbolic link.
 */
export async function replaceFile(
  path: string,
  old: Stats | undefined,
  write: (descriptor: number) => Promise<void>,
): Promise<void> {
  const beside = draftBeside(path, old);
  const draft = beside ?? draftIn(tmpdir(), 0o600);
  try {
    await write(draft.descriptor);
    if (beside && (!old || passesFor(draft, old)) && (await movedTo(path, draft))) syncFolder(dirname(path));
    else await copyInto(path, draft);
  } finally {
    draft.discard();
  }
}

function draftIn(folder: string, mode: number): DraftFile {
  const path = join(folder, `sinter-${crypto.randomUUID()}.tmp`);
  const forget = removeAtExit(path);
  try {
    const descriptor = fs.openSync(path, 'wx+', mode);
    const discard = (): void => {
      fs.closeSync(descriptor);
      fs.rmSync(path, { force: true });
      forget();
    };
    return { path, descriptor, discard };
  } catch (error) {
    forget();
    throw error;
  }
}

/** A file may be writable in a folder that is not. */
function draftBeside(path: string, old: Stats | undefined): DraftFile | undefined {
  try {
    return draftIn(dirname(path), old ? 0o600 : 0o666);
  } catch (error) {
    if (old && ['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error))) return undefined;
    throw error;
  }
}

/** Gives a draft a file's owner and mode, if that is allowed. It cannot be given the file's other names. */
function passesFor({ descriptor }: DraftFile, { nlink, uid, gid, mode }: Stats): boolean {
  if (nlink > 1) return false;
  try {
    const own = fs.fstatSync(descriptor);
    if (own.uid !== uid || own.gid !== gid) fs.fchownSync(descriptor, uid, gid);
    if (own.mode !== mode) fs.fchmodSync(descriptor, mode & 0o7777);
    return true;
  } catch {
    return false;
  }
}

/** A file that is mounted by itself, as into a container, cannot be replaced. */
async function movedTo(path: string, draft: DraftFile): Promise<boolean> {
  await promisify(fs.fsync)(draft.descriptor);
  try {
    await fs.promises.rename(draft.path, path);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EBUSY') return false;
    throw error;
  }
}

/**
 * The part beyond the old end goes first, so that a full disk shows before any old byte is lost. The copying never
 * yields, so no signal that is listened for can end the process half way.
 */
async function copyInto(path: string, draft: DraftFile): Promise<void> {
  const target = fs.openSync(path, fs.constants.O_WRONLY);
  try {
    const [oldSize, size] = [fs.fstatSync(target).size, fs.fstatSync(draft.descriptor).size];
    try {
      copyRange(draft.descriptor, target, oldSize, size);
    } catch (error) {
      fs.ftruncateSync(target, oldSize);
      throw error;
    }
    copyRange(draft.descriptor, target, 0, Math.min(oldSize, size));
    fs.ftruncateSync(target, size);
    await promisify(fs.fsync)(target);
  } finally {
    fs.closeSync(target);
  }
}

function copyRange(source: number, target: number, start: number, end: number): void {
  const buffer = new Uint8Array(COPY_BYTES);
  for (let at = start; at < end; ) {
    const length = fs.readSync(source, buffer, 0, Math.min(COPY_BYTES, end - at), at);
    if (length === 0) throw new Error('its temporary file was cut short');
    at += fs.writeSync(target, buffer, 0, length, at);
  }
}
