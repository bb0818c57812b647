import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin } from 'rolldown';

/** What a package has compiled in or adapted without shipping its licence. The texts are in build/licences. */
const INCLUDED: Readonly<Record<string, readonly string[]>> = {
  '@uwdata/flechette': ['Apache-Arrow'],
  '@hpcc-js/wasm-zstd': ['Zstandard', 'fzstd', 'Emscripten', 'musl'],
  binaryen: ['FP16', 'Emscripten', 'musl'],
  'hyparquet-compressors': ['Brotli', 'fflate'],
  'libpg-query': ['libpg_query', 'PostgreSQL', 'protobuf-c', 'xxHash', 'Emscripten', 'musl'],
  'read-excel-file': ['saxen'],
};

const PREFACE = `The builds of Sinter for Node and browsers, and its playground, include the software below.
Where a notice names the Apache License 2.0, its text is the one under binaryen.`;

const textOf = (path: string): string => readFileSync(path, 'utf8').replaceAll('\r\n', '\n').trimEnd();

const section = (title: string, texts: Iterable<string>): string =>
  [`${'='.repeat(80)}\n${title}\n${'='.repeat(80)}`, ...texts].join('\n\n');

/** The comment at the top of a module, if it names an owner. */
function headerOf(module: string): string[] {
  const [header = ''] = /^(\/\*[\s\S]*?\*\/|(\/\/.*\n)+)/.exec(textOf(module)) ?? [];
  return /copyright/i.test(header) ? [header.trimEnd()] : [];
}

/** The notices of the packages that some modules belong to. */
export function noticesFor(modules: Iterable<string>): string {
  const packages = new Map<string, string[]>();
  for (const module of [...modules].sort()) {
    const [folder] = /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(module) ?? [];
    if (folder) packages.set(folder, [...(packages.get(folder) ?? []), module]);
  }
  const hosts = new Map<string, string[]>();
  const sections = Array.from(packages, ([folder, members]) => {
    const { name, version } = JSON.parse(textOf(join(folder, 'package.json')));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice|thirdparty)/i.test(file));
    if (files.length === 0) throw new Error(`the package ${name} is bundled, but ships no licence`);
    for (const work of INCLUDED[name] ?? []) hosts.set(work, [...(hosts.get(work) ?? []), name]);
    const texts = [...files.map((file) => textOf(join(folder, file))), ...members.flatMap(headerOf)];
    return section(`${name} ${version}`, new Set(texts));
  });
  const included = Array.from(hosts, ([work, names]) =>
    section(`${work}, in ${names.join(' and ')}`, [textOf(`build/licences/${work}.txt`)]),
  );
  return `${[PREFACE, ...sections, ...included].join('\n\n')}\n`;
}

const bundled = new Set<string>();
const folders = new Set<string>();

/** Keeps one NOTICES.txt for all builds so far, with a copy in the folder of each, since each can be deployed alone. */
export const notices: Plugin = {
  name: 'notices',
  writeBundle({ dir = '.' }, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.fileName === 'binaryen.wasm') bundled.add(resolve('node_modules/binaryen/index.js'));
      if (file.type === 'chunk') for (const id of file.moduleIds) if (!id.startsWith('\0')) bundled.add(id);
    }
    const text = noticesFor(bundled);
    for (const folder of folders.add(dir)) writeFileSync(join(folder, 'NOTICES.txt'), text);
  },
};
