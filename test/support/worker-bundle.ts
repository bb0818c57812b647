import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'rolldown';
import type { TestProject } from 'vitest/node';

/** Bundles the worker thread once for a run. Tests start many, and one takes five times as long from the sources. */
export async function setup(project: TestProject): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), 'sinter-worker-'));
  const file = join(folder, 'worker.mjs');
  const bundle = () =>
    build({ input: 'runtime/platform/node/node-worker.ts', platform: 'node', output: { file, codeSplitting: false } });
  await bundle();
  project.onTestsRerun(async () => void (await bundle()));
  project.provide('workerBundle', file);
  return () => rm(folder, { recursive: true });
}
