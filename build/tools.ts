import { resolve } from 'node:path';
import { defineConfig, type OutputOptions, type Plugin, type RolldownOptions } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';

const ENTRIES = {
  kysely: './runtime/tools/kysely/dialect.ts',
  drizzle: './runtime/tools/drizzle/database.ts',
  mosaic: './runtime/tools/mosaic.ts',
};

const LIBRARIES = /^(kysely|drizzle-orm)(\/|$)/;

/**
 * The declarations share the library's classes, and do not copy them. A CommonJS program gets declarations of its own
 * kind, so that they lead to the same ones of Kysely or Drizzle as its own imports do.
 */
const besideLibrary: Plugin = {
  name: 'beside-library',
  resolveId: {
    order: 'pre',
    handler: (id, importer = '') =>
      resolve(importer, '..', id) === resolve('runtime/index.ts') ? { id: 'sinterdb', external: true } : null,
  },
  generateBundle(_, bundle) {
    for (const [name, chunk] of Object.entries(bundle)) {
      if (chunk.type === 'chunk' && name.endsWith('.d.ts'))
        this.emitFile({ type: 'asset', fileName: name.replace(/ts$/, 'cts'), source: chunk.code });
    }
  },
};

/** The entries for other libraries. They hold none of the engine, so the same files serve Node and browsers. */
export const toolCode = (['es', 'cjs'] as const).map((format): RolldownOptions & { output: OutputOptions } => ({
  input: ENTRIES,
  external: LIBRARIES,
  platform: 'neutral',
  output: {
    dir: 'dist/tools',
    format,
    entryFileNames: format === 'es' ? '[name].js' : '[name].cjs',
    chunkFileNames: format === 'es' ? '[name].js' : '[name].cjs',
  },
}));

const toolDeclarations = defineConfig({
  input: ENTRIES,
  external: LIBRARIES,
  plugins: [besideLibrary, dts({ emitDtsOnly: true })],
  checks: { bundlerTimings: false },
  output: { dir: 'dist/types' },
});

export const tools = [...toolCode, toolDeclarations];
