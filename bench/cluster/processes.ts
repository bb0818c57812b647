import { readdirSync, readFileSync } from 'node:fs';

export interface ProcessInfo {
  readonly pid: number;
  readonly parent: number;
  readonly command: string;
  /** Those of its children that have ended count too. */
  readonly cpuSeconds: number;
  readonly peakResidentBytes: number;
}

const TICKS_PER_SECOND = 100;

function infoOf(pid: number): ProcessInfo[] {
  const read = (name: string) => readFileSync(`/proc/${pid}/${name}`, 'utf8');
  try {
    const fields = read('stat')
      .replace(/^.*\) /s, '')
      .split(' ')
      .map(Number);
    const cpuSeconds = fields.slice(11, 15).reduce((sum, ticks) => sum + ticks) / TICKS_PER_SECOND;
    const peakResidentBytes = 1024 * Number(/VmHWM:\s*(\d+)/.exec(read('status'))?.[1] ?? 0);
    const command = read('cmdline');
    // An executor's Sinter process outlives the worker that has started it, and names the process that it belongs to.
    const parent = Number(/spark-executor\.cjs\0.*\0(\d+)\0$/.exec(command)?.[1] ?? fields[1]);
    return [{ pid, parent, command, cpuSeconds, peakResidentBytes }];
  } catch {
    return [];
  }
}

/** The processes that this one has started, and theirs, as Linux lists them. */
export function descendants(): ProcessInfo[] {
  const all = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? infoOf(Number(name)) : []));
  const below = (pid: number): ProcessInfo[] =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(process.pid);
}

/** The processor time so far of this process and all below it. */
export const cpuSeconds = (): number =>
  [...infoOf(process.pid), ...descendants()].reduce((sum, each) => sum + each.cpuSeconds, 0);
