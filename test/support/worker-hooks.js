import { existsSync, readFileSync } from 'node:fs';
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

// Vitest compiles what tests import, but not what a worker thread loads. With these hooks it runs from the sources too.
if (!isMainThread && !import.meta.url.endsWith('?hooks')) register(`${import.meta.url}?hooks`);

export function resolve(specifier, context, next) {
  const source = specifier.replace(/\.js$/, '.ts');
  return next(specifier.startsWith('file:') && existsSync(new URL(source)) ? source : specifier, context);
}

export async function load(url, context, next) {
  if (!url.endsWith('.ts')) return next(url, context);
  const { transform } = await import('sucrase');
  const options = { transforms: ['typescript'], disableESTransforms: true };
  return { format: 'module', shortCircuit: true, source: transform(readFileSync(new URL(url), 'utf8'), options).code };
}
