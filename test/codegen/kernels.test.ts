import { expect, test } from 'vitest';
import { kernelsBinary } from '../../codegen/kernels/binary.ts';
import { KERNEL_SETS } from '../../codegen/kernels/kernels.ts';

test.each(Object.entries(KERNEL_SETS))(
  'the stored kernels for %s are those that the source emits',
  async (set, all) => {
    const source = `import { KernelModule } from '../module.ts';

/** Emitted from codegen/kernels, in Base64. To renew it, run \`npx vitest run codegen/kernels.test --update\`. */
export const ${set.toUpperCase()}_KERNELS = new KernelModule(
  '${Buffer.from(kernelsBinary(all)).toString('base64')}',
);
`;
    await expect(source).toMatchFileSnapshot(`../../storage/kernels/binaries/${set}.ts`);
  },
);
